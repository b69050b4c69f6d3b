#include "service/publisher.h"

#include "base/crash_point.h"
#include "base/log.h"
#include "service/kafka.h"

#include <string.h>

enum {
    MOST_BYTES_UNDER_WAY = 16 * 1024 * 1024,
    COMPLAINT_SECONDS = 300,
};

/* An event on its way. */
typedef struct {
    gint64 outbox_id;
    size_t bytes;
} Parcel;

struct Publisher {
    Shared *shared;
    Settings *settings;
    KafkaClient *client;
    rd_kafka_queue_t *reports;
    rd_kafka_topic_t *results;
    rd_kafka_topic_t *errors;
    GHashTable *parcels; /* a set, by outbox id */
    size_t bytes;
    GArray *acknowledged; /* during a poll */
    gint64 next_complaint_at;
    bool replaced; /* the producer is not the first */
};

static void complain(Publisher *publisher, const rd_kafka_topic_t *topic, rd_kafka_resp_err_t code)
{
    gint64 now = g_get_monotonic_time();
    /* The monitor reports an outage. */
    if (code == RD_KAFKA_RESP_ERR__MSG_TIMED_OUT || now < publisher->next_complaint_at)
        return;
    publisher->next_complaint_at = now + COMPLAINT_SECONDS * G_TIME_SPAN_SECOND;
    log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"DEPENDENCY", "kafka"}),
              "An event for %s was not accepted, and stays in the outbox: %s", rd_kafka_topic_name(topic),
              rd_kafka_err2str(code));
}

static void on_delivery(const rd_kafka_message_t *message, void *data)
{
    Publisher *publisher = data;
    Parcel *parcel = message->_private;
    if (message->err) {
        complain(publisher, message->rkt, message->err);
    } else {
        crash_point("published");
        g_array_append_val(publisher->acknowledged, parcel->outbox_id);
        metrics_add(publisher->shared->metrics, METRIC_EVENTS_PUBLISHED, NO_LABELS, 1);
    }
    publisher->bytes -= parcel->bytes;
    g_hash_table_remove(publisher->parcels, parcel);
}

static void close_producer(Publisher *publisher)
{
    g_clear_pointer(&publisher->results, rd_kafka_topic_destroy);
    g_clear_pointer(&publisher->errors, rd_kafka_topic_destroy);
    g_clear_pointer(&publisher->reports, rd_kafka_queue_destroy);
    g_clear_pointer(&publisher->client, kafka_client_free);
    g_hash_table_remove_all(publisher->parcels);
    publisher->bytes = 0;
}

static bool open_producer(Publisher *publisher, GError **error)
{
    const KafkaSettings *kafka = &publisher->settings->kafka;
    KafkaCallbacks callbacks = {.delivered = on_delivery, .data = publisher};
    publisher->client = kafka_client_new(kafka, KAFKA_PRODUCER, callbacks, error);
    if (!publisher->client)
        return false;
    rd_kafka_t *handle = publisher->client->handle;
    publisher->reports = rd_kafka_queue_get_main(handle);
    kafka_queue_wakes(publisher->reports, publisher->shared->relay_wakeup);
    publisher->results = rd_kafka_topic_new(handle, kafka->results_topic, NULL);
    publisher->errors = rd_kafka_topic_new(handle, kafka->errors_topic, NULL);
    if (publisher->results && publisher->errors)
        return true;
    close_producer(publisher);
    return error_set(error, ERROR_USAGE, "kafka.topics: Kafka cannot have a topic of such a name");
}

Publisher *publisher_new(Shared *shared, GError **error)
{
    Publisher *publisher = g_new0(Publisher, 1);
    publisher->shared = shared;
    publisher->settings = shared_settings(shared);
    publisher->parcels = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    if (!open_producer(publisher, error))
        g_clear_pointer(&publisher, publisher_free);
    return publisher;
}

void publisher_free(Publisher *publisher)
{
    if (!publisher)
        return;
    close_producer(publisher);
    g_hash_table_unref(publisher->parcels);
    settings_unref(publisher->settings);
    g_free(publisher);
}

static rd_kafka_headers_t *cloud_event_headers(const OutgoingEvent *event)
{
    g_autofree char *type = g_strconcat("accession.ticket.", event->status, NULL);
    const char *const pairs[][2] = {
        {"ce_specversion", "1.0"},
        {"ce_id", event->event_id},
        {"ce_source", "/accession"},
        {"ce_type", type},
        {"ce_subject", event->ticket_id},
        {"ce_time", event->time},
        {"content-type", "application/json"},
    };
    rd_kafka_headers_t *headers = rd_kafka_headers_new(G_N_ELEMENTS(pairs));
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
        if (pairs[i][1])
            rd_kafka_header_add(headers, pairs[i][0], -1, pairs[i][1], -1);
    return headers;
}

static bool is_result(const char *status)
{
    return g_str_equal(status, status_name(STATUS_COMPLETED)) || g_str_equal(status, status_name(STATUS_PREVIEWED));
}

void publisher_send(Publisher *publisher, const OutgoingEvent *event)
{
    if (!publisher->client || g_hash_table_contains(publisher->parcels, &event->outbox_id))
        return;
    if (crash_is_wanted("producer") && !publisher->replaced)
        rd_kafka_test_fatal_error(publisher->client->handle, RD_KAFKA_RESP_ERR_OUT_OF_ORDER_SEQUENCE_NUMBER, "a test");

    g_autofree Parcel *parcel = g_new(Parcel, 1);
    *parcel = (Parcel){event->outbox_id, strlen(event->json)};
    rd_kafka_topic_t *topic = is_result(event->status) ? publisher->results : publisher->errors;
    rd_kafka_headers_t *headers = cloud_event_headers(event);
    size_t key_size = event->ticket_id ? strlen(event->ticket_id) : 0;

    rd_kafka_resp_err_t code = rd_kafka_producev(
        publisher->client->handle, RD_KAFKA_V_RKT(topic), RD_KAFKA_V_MSGFLAGS(RD_KAFKA_MSG_F_COPY),
        RD_KAFKA_V_KEY(event->ticket_id, key_size), RD_KAFKA_V_VALUE((void *)event->json, parcel->bytes),
        RD_KAFKA_V_HEADERS(headers), RD_KAFKA_V_OPAQUE(parcel), RD_KAFKA_V_END);
    if (code) {
        rd_kafka_headers_destroy(headers);
        complain(publisher, topic, code);
        return;
    }
    publisher->bytes += parcel->bytes;
    g_hash_table_add(publisher->parcels, g_steal_pointer(&parcel));
}

void publisher_poll(Publisher *publisher, GArray *acknowledged)
{
    if (!publisher->client)
        return;
    publisher->acknowledged = acknowledged;
    rd_kafka_poll(publisher->client->handle, 0);

    char reason[512];
    if (!rd_kafka_fatal_error(publisher->client->handle, reason, sizeof reason))
        return;
    log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"DEPENDENCY", "kafka"}),
              "Replacing the Kafka producer, whose events are still in the outbox: %s", reason);
    close_producer(publisher);
    publisher->replaced = true;
    g_autoptr(GError) failure = NULL;
    if (!open_producer(publisher, &failure))
        shared_fail(publisher->shared, failure);
}

bool publisher_has_room(const Publisher *publisher)
{
    return publisher->bytes < MOST_BYTES_UNDER_WAY;
}

bool publisher_is_idle(const Publisher *publisher)
{
    return g_hash_table_size(publisher->parcels) == 0;
}
