#include "catalogue/query/tickets/tickets.h"
#include "cli/support/await_event.h"
#include "kafka/probe.h"

/* Posting it now would make it run twice. */
static bool check_not_in_flight(Database *database, const char *id, GError **error)
{
    g_autoptr(Query) query = query_begin(database, AUDIENCE_STAFF, error);
    g_autoptr(json_t) flight = query ? query_flight(query, id, error) : NULL;
    return flight && (json_is_null(flight) ||
                      error_set(error, ERROR_NOT_FOUND, "Ticket %s is %s, so there is nothing to retry yet", id,
                                json_get_text(flight, "state")));
}

static char *find_fingerprint(Database *database, const char *id, GError **error)
{
    g_autoptr(Rows) run = database_query(database, SQL(retry_source), PARAMETERS(id), error);
    if (run && rows_count(run) == 0)
        error_set(error, ERROR_NOT_FOUND, "No ticket has the id \"%s\"", id);
    else if (run && !rows_text(run, 0, 0))
        error_set(error, ERROR_NOT_FOUND,
                  "Ticket %s was run by a command and never posted to Kafka; run that command again", id);
    else if (run)
        return g_strdup(rows_text(run, 0, 0));
    return NULL;
}

/* A topic that was made anew has other messages at the same offsets. */
static rd_kafka_message_t *read_back(Probe *probe, const char *topic, const char *id, const char *fingerprint,
                                     GError **error)
{
    Message place = message_from_fingerprint(fingerprint);
    g_autoptr(rd_kafka_message_t) found = NULL;
    if (!probe_message_at(probe, place.partition, place.offset, &found, error))
        return NULL;
    Message message = found ? kafka_message(found, place.topic) : (Message){0};
    g_auto(MessageIdentity) identity = message_identify(&message);
    if (g_strcmp0(identity.fingerprint, fingerprint) == 0)
        return g_steal_pointer(&found);
    error_set(error, ERROR_NOT_FOUND,
              "Kafka no longer has the message of ticket %s (topic %s, partition %d, offset %" G_GINT64_FORMAT
              "): %s. Post it again from the ticketing system",
              id, place.topic, place.partition, place.offset,
              g_str_equal(topic, place.topic) ? "retention has dropped it, or the topic was made anew"
                                              : "tickets are now read from another topic");
    return NULL;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_auto(Waiting) waiting = {0};
    const GOptionEntry entries[] = {WAITING_OPTIONS(waiting), G_OPTION_ENTRY_NULL};
    if (!command_parse(invocation, entries, 1, 1, error) || !command_open_database(invocation, error))
        return EXIT_FAILED;
    const KafkaSettings *kafka = &invocation->settings->kafka;
    g_autofree char *id = g_utf8_make_valid(invocation->arguments[0], -1);
    g_autofree char *fingerprint =
        check_not_in_flight(invocation->database, id, error) ? find_fingerprint(invocation->database, id, error) : NULL;
    g_autoptr(Probe) probe = fingerprint ? probe_new(kafka, kafka->tickets_topic, error) : NULL;
    g_autoptr(rd_kafka_message_t) message =
        probe ? read_back(probe, kafka->tickets_topic, id, fingerprint, error) : NULL;
    Receipt receipt = {0};
    if (!message || !waiting_begin(&waiting, invocation, error) || !ticket_post_again(kafka, message, &receipt, error))
        return EXIT_FAILED;
    return waiting_end(&waiting, invocation, id, receipt, error);
}

const Command retry_command = {
    .name = "retry",
    .arguments = "ID",
    .summary = "Read a ticket's message back from Kafka, and post it again",
    .prints_data = true,
    .run = run,
};
