#include "cli/support/await_event.h"

#include "cli/support/print.h"
#include "cli/support/progress_bar.h"

#include <stdio.h>

enum {
    PATIENCE_SECONDS = 15, /* before a word on why it may take long */
};

void waiting_clear(Waiting *waiting)
{
    event_reader_free(waiting->reader);
}

bool waiting_begin(Waiting *waiting, const Invocation *invocation, GError **error)
{
    if (!waiting->wait && waiting->timeout <= 0)
        return true;
    waiting->reader = event_reader_open(&invocation->settings->kafka, progress_bar_is_wanted(), error);
    return waiting->reader != NULL;
}

static void print_receipt(const Invocation *invocation, const char *ticket_id, Receipt receipt)
{
    const char *topic = invocation->settings->kafka.tickets_topic;
    g_autoptr(json_t) posted = json_pack("{ss ss si sI}", "ticket_id", ticket_id, "topic", topic, "partition",
                                         receipt.partition, "offset", (json_int_t)receipt.offset);
    if (invocation->json)
        print_json(posted);
    else
        print_line("Posted %s to %s (partition %d, offset %" G_GINT64_FORMAT ")", ticket_id, topic, receipt.partition,
                   receipt.offset);
}

static void draw(ProgressBar *bar, const json_t *progress)
{
    const char *stage = json_get_text(progress, "stage");
    const char *unit = json_get_text(progress, "unit");
    json_int_t done = json_integer_value(json_object_get(progress, "done"));
    json_int_t total = json_integer_value(json_object_get(progress, "total"));
    const char *blocker = json_get_text(progress, "waits_for");
    g_autofree char *words = blocker ? g_strconcat("waiting for ticket ", blocker, NULL) : g_strdup(stage);
    if (words && unit)
        progress_bar_draw(bar, words, (size_t)MAX(done, 0), (size_t)MAX(total, 0), unit);
}

static json_t *await_event(const Waiting *waiting, const char *ticket_id, Receipt receipt)
{
    gint64 now = g_get_monotonic_time();
    Deadline deadline = {.until = waiting->timeout > 0 ? now + waiting->timeout * G_TIME_SPAN_SECOND : 0};
    Deadline patience = {.until = now + PATIENCE_SECONDS * G_TIME_SPAN_SECOND};
    ProgressBar bar = {0};
    json_t *event = NULL;
    while (!event && deadline_check(&deadline, NULL)) {
        g_autoptr(json_t) word = event_reader_next(waiting->reader, ticket_id, receipt);
        if (json_object_get(word, "state"))
            draw(&bar, word);
        else
            event = g_steal_pointer(&word);
        if (!event && bar.drawn_at == 0 && !deadline_check(&patience, NULL)) {
            (void)fputs(
                "accession: Posted, and still waiting: the ticket is long, or queued, or no daemon is running\n",
                stderr);
            patience.until = 0;
        }
    }
    progress_bar_clear(&bar);
    return event;
}

ExitStatus waiting_end(Waiting *waiting, const Invocation *invocation, const char *ticket_id, Receipt receipt,
                       GError **error)
{
    if (!waiting->reader) {
        print_receipt(invocation, ticket_id, receipt);
        return EXIT_OK;
    }
    g_autoptr(json_t) event = await_event(waiting, ticket_id, receipt);
    if (!event) {
        error_set(error, ERROR_TIMEOUT,
                  "No event came within %d s. The ticket stays posted: see `accession tickets %s`", waiting->timeout,
                  ticket_id);
        return EXIT_FAILED;
    }
    (invocation->json ? print_json : print_event)(event);
    return command_exit_for(event_status(event));
}
