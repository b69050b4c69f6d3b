#include "cli/support/run_here.h"

#include "cli/support/print.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 30,
    REDRAW_MICROSECONDS = 100 * 1000,
};

#define CLEAR_LINE "\r\033[K"

static void draw_bar(ProgressStage stage, size_t done, size_t total, void *data)
{
    gint64 *drawn_at = data;
    if (*drawn_at != 0 && g_get_monotonic_time() < *drawn_at + REDRAW_MICROSECONDS)
        return;
    *drawn_at = g_get_monotonic_time();
    if (total == 0) {
        (void)fprintf(stderr, CLEAR_LINE "%s %zu", progress_stage_name(stage), done);
        return;
    }
    done = MIN(done, total);
    g_autofree char *filled = g_strnfill(done * BAR_WIDTH / total, '#');
    (void)fprintf(stderr, CLEAR_LINE "%s [%-*s] %zu%% %zu/%zu", progress_stage_name(stage), BAR_WIDTH, filled,
                  done * 100 / total, done, total);
}

ExitStatus run_here(const Invocation *invocation, PipelineEntry entry, const Message *message, GError **error)
{
    gint64 drawn_at = 0;
    const Pipeline pipeline = {
        .settings = &invocation->settings->pipeline,
        .database = invocation->database,
        .progress = {isatty(STDERR_FILENO) ? draw_bar : NULL, &drawn_at},
    };
    g_autoptr(Outcome) outcome = entry(&pipeline, message, error);
    if (drawn_at != 0)
        (void)fputs(CLEAR_LINE, stderr);
    if (!outcome)
        return EXIT_FAILED;
    if (invocation->json)
        print_json(outcome->event);
    else
        print_event(outcome->event);
    if (outcome->repeated && !invocation->json)
        print_line("This ticket had completed already, and was not run again.");
    return command_exit_for(outcome->status);
}

ExitStatus run_arguments_here(const Invocation *invocation, PipelineEntry entry, const json_t *ticket, GError **error)
{
    g_autofree char *text = json_to_line(ticket);
    return run_here(invocation, entry, &(Message){.value = text, .size = strlen(text), .trusted = true}, error);
}
