#include "kafka/ticket_client.h"

#include <string.h>

enum {
    BROKER_TIMEOUT_MS = 10 * 1000,
    POLL_MS = 200,
};

typedef struct {
    bool reported;
    rd_kafka_resp_err_t code;
    Receipt receipt;
} Delivery;

typedef struct {
    const char *name;
    rd_kafka_topic_t *handle;
    int partitions; /* that are being read */
} EventTopic;

struct EventReader {
    const KafkaSettings *settings;
    KafkaClient *client;
    rd_kafka_queue_t *queue;
    EventTopic topics[2];
};

static void on_delivery(const rd_kafka_message_t *message, void *data)
{
    *(Delivery *)data = (Delivery){true, message->err, {message->partition, message->offset}};
}

bool ticket_post(const KafkaSettings *settings, const json_t *ticket, const char *key, Receipt *receipt, GError **error)
{
    Delivery delivery = {0};
    KafkaCallbacks callbacks = {.delivered = on_delivery, .data = &delivery};
    g_autoptr(KafkaClient) client = kafka_client_new(settings, KAFKA_PRODUCER, callbacks, error);
    int partitions = 0;
    if (!client || !kafka_count_partitions(client, settings->tickets_topic, BROKER_TIMEOUT_MS, &partitions, error))
        return false;

    g_autofree char *value = json_to_line(ticket);
    size_t key_size = key ? strlen(key) : 0;
    delivery.code =
        rd_kafka_producev(client->handle, RD_KAFKA_V_TOPIC(settings->tickets_topic), RD_KAFKA_V_KEY(key, key_size),
                          RD_KAFKA_V_VALUE(value, strlen(value)), RD_KAFKA_V_MSGFLAGS(RD_KAFKA_MSG_F_COPY),
                          RD_KAFKA_V_HEADER("content-type", "application/json", -1), RD_KAFKA_V_END);
    while (!delivery.code && !delivery.reported)
        rd_kafka_poll(client->handle, POLL_MS);
    if (delivery.code)
        return error_set(error, ERROR_UNAVAILABLE, "Kafka did not acknowledge the ticket: %s",
                         rd_kafka_err2str(delivery.code));
    *receipt = delivery.receipt;
    return true;
}

static rd_kafka_resp_err_t ask_for_ends(rd_kafka_t *handle, rd_kafka_topic_partition_list_t *ends)
{
    for (int i = 0; i < ends->cnt; i++)
        ends->elems[i].offset = RD_KAFKA_OFFSET_END;
    rd_kafka_resp_err_t code = rd_kafka_offsets_for_times(handle, ends, BROKER_TIMEOUT_MS);
    for (int i = 0; i < ends->cnt && !code; i++)
        code = ends->elems[i].err;
    return code;
}

/* A partition has no leader for a moment after its topic is made, and during an election. */
static rd_kafka_resp_err_t await_ends(rd_kafka_t *handle, rd_kafka_topic_partition_list_t *ends)
{
    Deadline deadline = {.until = g_get_monotonic_time() + BROKER_TIMEOUT_MS * G_TIME_SPAN_MILLISECOND};
    rd_kafka_resp_err_t code = ask_for_ends(handle, ends);
    while (code && deadline_sleep(&deadline, POLL_MS, NULL))
        code = ask_for_ends(handle, ends);
    return code;
}

/* The end is asked for here and now: RD_KAFKA_OFFSET_END is looked up later, and could pass over a quick answer. */
static bool follow_topic(EventReader *reader, EventTopic *topic, GError **error)
{
    rd_kafka_t *handle = reader->client->handle;
    topic->handle = rd_kafka_topic_new(handle, topic->name, NULL);
    int partitions = 0;
    if (!kafka_count_partitions(reader->client, topic->name, BROKER_TIMEOUT_MS, &partitions, error))
        return false;

    g_autoptr(rd_kafka_topic_partition_list_t) ends = rd_kafka_topic_partition_list_new(partitions);
    for (int i = 0; i < partitions; i++)
        rd_kafka_topic_partition_list_add(ends, topic->name, i);
    rd_kafka_resp_err_t code = await_ends(handle, ends);
    for (int i = 0; i < partitions && !code; i++) {
        if (rd_kafka_consume_start_queue(topic->handle, i, ends->elems[i].offset, reader->queue) == 0)
            topic->partitions++;
        else
            code = rd_kafka_last_error();
    }
    return !code || error_set(error, ERROR_UNAVAILABLE, "Cannot read %s: %s", topic->name, rd_kafka_err2str(code));
}

EventReader *event_reader_open(const KafkaSettings *settings, GError **error)
{
    g_autoptr(EventReader) reader = g_new(EventReader, 1);
    *reader = (EventReader){.settings = settings, .topics = {{settings->results_topic}, {settings->errors_topic}}};
    reader->client = kafka_client_new(settings, KAFKA_READER, (KafkaCallbacks){0}, error);
    if (!reader->client)
        return NULL;
    reader->queue = rd_kafka_queue_new(reader->client->handle);
    bool one_topic = g_str_equal(settings->results_topic, settings->errors_topic);
    if (!follow_topic(reader, &reader->topics[0], error) ||
        (!one_topic && !follow_topic(reader, &reader->topics[1], error)))
        return NULL;
    return g_steal_pointer(&reader);
}

void event_reader_free(EventReader *reader)
{
    if (!reader)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(reader->topics); i++) {
        EventTopic *topic = &reader->topics[i];
        for (int partition = 0; partition < topic->partitions; partition++)
            rd_kafka_consume_stop(topic->handle, partition);
        g_clear_pointer(&topic->handle, rd_kafka_topic_destroy);
    }
    g_clear_pointer(&reader->queue, rd_kafka_queue_destroy);
    kafka_client_free(reader->client);
    g_free(reader);
}

/* An event that names its message is matched by that, since the ticket's id may be what is wrong with it. */
static bool answers(const json_t *event, const char *topic, const char *ticket_id, Receipt receipt)
{
    const json_t *source = json_object_get(event, "source");
    if (source && g_strcmp0(json_get_text(source, "topic"), topic) == 0 &&
        json_integer_value(json_object_get(source, "partition")) == receipt.partition &&
        json_integer_value(json_object_get(source, "offset")) == receipt.offset)
        return true;
    if (g_strcmp0(json_get_text(event, "ticket_id"), ticket_id) != 0)
        return false;
    /* A ticket that repeats a completed one is answered with the first one's event. */
    return !source || g_strcmp0(json_get_text(event, "status"), status_name(STATUS_COMPLETED)) == 0;
}

json_t *event_reader_wait(EventReader *reader, const char *ticket_id, Receipt receipt, gint64 seconds)
{
    Deadline deadline = {.until = g_get_monotonic_time() + seconds * G_TIME_SPAN_SECOND};
    while (deadline_check(&deadline, NULL)) {
        rd_kafka_poll(reader->client->handle, 0);
        g_autoptr(rd_kafka_message_t) message = rd_kafka_consume_queue(reader->queue, POLL_MS);
        if (!message || message->err || !message->payload)
            continue;
        g_autoptr(json_t) event = json_loadb(message->payload, message->len, JSON_ALLOW_NUL, NULL);
        if (json_is_object(event) && answers(event, reader->settings->tickets_topic, ticket_id, receipt))
            return g_steal_pointer(&event);
    }
    return NULL;
}
