#include "cli/support/progress_bar.h"

#include "base/system/progress.h"
#include "base/text.h"

#include <stdio.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 30,
    REDRAW_MICROSECONDS = 100 * 1000,
};

#define CLEAR_LINE "\r\033[K"

bool progress_bar_is_wanted(void)
{
    return isatty(STDERR_FILENO);
}

void progress_bar_draw(ProgressBar *bar, const char *stage, size_t done, size_t total, const char *unit)
{
    gint64 now = g_get_monotonic_time();
    bool ends = total > 0 && done >= total;
    if (g_str_equal(stage, bar->stage) && !ends && now < bar->drawn_at + REDRAW_MICROSECONDS)
        return;
    bar->drawn_at = now;
    g_strlcpy(bar->stage, stage, sizeof bar->stage);

    g_autofree char *words = progress_describe(stage, done, total, unit);
    g_autofree char *printable = text_printable(words);
    if (total == 0) {
        (void)fprintf(stderr, CLEAR_LINE "%s", printable);
        return;
    }
    g_autofree char *filled = g_strnfill(MIN(done, total) * BAR_WIDTH / total, '#');
    (void)fprintf(stderr, CLEAR_LINE "[%-*s] %s", BAR_WIDTH, filled, printable);
}

void progress_bar_clear(ProgressBar *bar)
{
    if (bar->drawn_at != 0)
        (void)fputs(CLEAR_LINE, stderr);
    *bar = (ProgressBar){0};
}
