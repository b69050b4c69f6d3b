#include "cli/support/run_here.h"

#include "base/text.h"
#include "cli/support/print.h"
#include "cli/support/progress_bar.h"
#include "kafka/backlog.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const Settings *settings;
    ProgressBar bar;
} Here;

static void draw_bar(ProgressStage stage, size_t done, size_t total, void *data)
{
    progress_bar_draw(&((Here *)data)->bar, progress_stage_name(stage), done, total, progress_stage_unit(stage));
}

/* A cancel that is run here needs only the database, so it goes by that if Kafka is away. */
static bool find_unread(const char *ticket_id, const Deadline *deadline, GPtrArray *postings, void *data,
                        G_GNUC_UNUSED GError **error)
{
    g_autoptr(GError) fault = NULL;
    if (!backlog_find(((Here *)data)->settings, ticket_id, deadline, postings, &fault)) {
        g_autofree char *cause = text_printable(fault->message);
        (void)fprintf(stderr, "accession: Tickets that no daemon has read yet could not be looked for. %s\n", cause);
    }
    return true;
}

ExitStatus run_here(const Invocation *invocation, PipelineEntry entry, const Message *message, GError **error)
{
    Here here = {invocation->settings};
    const Pipeline pipeline = {
        .settings = &invocation->settings->pipeline,
        .database = invocation->database,
        .progress = {progress_bar_is_wanted() ? draw_bar : NULL, &here},
        .find_unread = find_unread,
    };
    g_autoptr(Outcome) outcome = entry(&pipeline, message, error);
    progress_bar_clear(&here.bar);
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
