#include "base/system/progress.h"

#include <glib.h>

#define BYTES "bytes"

static const struct {
    const char *name;
    const char *unit;
} STAGES[PROGRESS_STAGE_COUNT] = {
    // clang-format off
    [PROGRESS_WAITING] = {"waiting", "records"},
    [PROGRESS_FETCHING] = {"fetching", BYTES},
    [PROGRESS_UNPACKING] = {"unpacking", BYTES},
    [PROGRESS_READING] = {"reading", "records"},
    [PROGRESS_READING_FILES] = {"reading", "files"},
    [PROGRESS_DOWNLOADING] = {"downloading", "files"},
    [PROGRESS_MATCHING] = {"matching", "records"},
    [PROGRESS_CHECKING] = {"checking", "records"},
    [PROGRESS_SPLITTING] = {"splitting", "records"},
    [PROGRESS_REMOVING] = {"removing", "records"},
    [PROGRESS_SAVING] = {"saving", "records"},
    [PROGRESS_STORING] = {"storing", BYTES},
    // clang-format on
};

void progress_report(const Progress *progress, ProgressStage stage, size_t done, size_t total)
{
    if (progress->report)
        progress->report(stage, total > 0 ? MIN(done, total) : done, total, progress->data);
}

const char *progress_stage_name(ProgressStage stage)
{
    g_assert(stage < PROGRESS_STAGE_COUNT);
    return STAGES[stage].name;
}

const char *progress_stage_unit(ProgressStage stage)
{
    g_assert(stage < PROGRESS_STAGE_COUNT);
    return STAGES[stage].unit;
}

static char *amount(size_t count, const char *unit)
{
    if (g_str_equal(unit, BYTES))
        return g_format_size(count);
    char *text = g_strdup_printf("%zu %s", count, unit);
    if (count == 1 && g_str_has_suffix(text, "s"))
        *g_strrstr(text, "s") = '\0';
    return text;
}

char *progress_describe(const char *stage, size_t done, size_t total, const char *unit)
{
    g_autofree char *whole = amount(total > 0 ? total : done, unit);
    if (total == 0)
        return g_strdup_printf("%s, %s", stage, whole);
    g_autofree char *part = g_str_equal(unit, BYTES) ? g_format_size(done) : g_strdup_printf("%zu", done);
    return g_strdup_printf("%s, %d%% (%s of %s)", stage, (int)(100.0 * (double)done / (double)total), part, whole);
}
