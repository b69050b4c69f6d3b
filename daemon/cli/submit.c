#include "cli/support/print.h"
#include "cli/support/ticket_arguments.h"
#include "kafka/ticket_client.h"

#include <stdio.h>

enum {
    PATIENCE_SECONDS = 15, /* before a word on why it may take long */
};

typedef struct {
    char *key;
    gboolean wait;
    int timeout;
} Wishes;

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

static json_t *await_event(EventReader *reader, const char *ticket_id, Receipt receipt, int timeout, GError **error)
{
    gint64 seconds = timeout > 0 ? timeout : G_MAXINT;
    json_t *event = event_reader_wait(reader, ticket_id, receipt, MIN(seconds, PATIENCE_SECONDS));
    if (!event && seconds > PATIENCE_SECONDS) {
        (void)fputs("accession: Posted, and still waiting: the ticket is long, or queued, or no daemon is running\n",
                    stderr);
        event = event_reader_wait(reader, ticket_id, receipt, seconds - PATIENCE_SECONDS);
    }
    if (!event)
        error_set(error, ERROR_TIMEOUT,
                  "No event came within %d s. The ticket stays posted: see `accession tickets %s`", timeout, ticket_id);
    return event;
}

static ExitStatus exit_for_event(const json_t *event)
{
    Status status = STATUS_COMPLETED;
    while (status < STATUS_FAILED && g_strcmp0(status_name(status), json_get_text(event, "status")) != 0)
        status++;
    return command_exit_for(status);
}

static ExitStatus submit(Invocation *invocation, const json_t *ticket, const Wishes *wishes, GError **error)
{
    const KafkaSettings *kafka = &invocation->settings->kafka;
    bool wait = wishes->wait || wishes->timeout > 0;
    g_autoptr(EventReader) reader = wait ? event_reader_open(kafka, error) : NULL;
    const char *id = json_get_text(ticket, "id");
    const char *key = wishes->key ? wishes->key : json_get_text(ticket, "user");
    Receipt receipt = {0};
    if ((wait && !reader) || !ticket_post(kafka, ticket, key, &receipt, error))
        return EXIT_FAILED;
    if (!wait) {
        print_receipt(invocation, id, receipt);
        return EXIT_OK;
    }

    g_autoptr(json_t) event = await_event(reader, id, receipt, wishes->timeout, error);
    if (!event)
        return EXIT_FAILED;
    (invocation->json ? print_json : print_event)(event);
    return exit_for_event(event);
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    Wishes wishes = {0};
    const GOptionEntry entries[] = {
        {"key", 0, 0, G_OPTION_ARG_STRING, &wishes.key, "Tickets with one key run in order (default: the user)", "KEY"},
        {"wait", 0, 0, G_OPTION_ARG_NONE, &wishes.wait, "Wait for the ticket's event, and print it", NULL},
        {"timeout", 0, 0, G_OPTION_ARG_INT, &wishes.timeout, "Wait, but no longer than this", "SECONDS"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(json_t) ticket = ticket_from_arguments(invocation, entries, NULL, error);
    ExitStatus status = EXIT_USAGE;
    if (ticket && command_load_settings(invocation, error))
        status = submit(invocation, ticket, &wishes, error);
    g_free(wishes.key);
    return status;
}

const Command submit_command = {
    .name = "submit",
    .arguments = "TYPE FILE...",
    .summary = "Post a ticket to Kafka",
    .prints_data = true,
    .run = run,
};
