#include "kafka/ticket_client.h"

#include "kafka/topic_reader.h"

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

struct EventReader {
    const KafkaSettings *settings;
    TopicReader *topics;
};

static void on_delivery(const rd_kafka_message_t *message, void *data)
{
    *(Delivery *)data = (Delivery){true, message->err, {message->partition, message->offset}};
}

/* Takes `headers`, which may be NULL. */
static bool post(const KafkaSettings *settings, const Message *message, rd_kafka_headers_t *headers, Receipt *receipt,
                 GError **error)
{
    g_autoptr(rd_kafka_headers_t) unsent = headers;
    Delivery delivery = {0};
    KafkaCallbacks callbacks = {.delivered = on_delivery, .data = &delivery};
    g_autoptr(KafkaClient) client = kafka_client_new(settings, KAFKA_PRODUCER, callbacks, error);
    int partitions = 0;
    if (!client || !kafka_count_partitions(client, settings->tickets_topic, BROKER_TIMEOUT_MS, &partitions, error))
        return false;

    delivery.code = rd_kafka_producev(
        client->handle, RD_KAFKA_V_TOPIC(settings->tickets_topic), RD_KAFKA_V_PARTITION(message->partition),
        RD_KAFKA_V_KEY(message->key, message->key_size), RD_KAFKA_V_VALUE((void *)message->value, message->size),
        RD_KAFKA_V_MSGFLAGS(RD_KAFKA_MSG_F_COPY), RD_KAFKA_V_HEADERS(unsent), RD_KAFKA_V_END);
    if (!delivery.code)
        unsent = NULL;
    while (!delivery.code && !delivery.reported)
        rd_kafka_poll(client->handle, POLL_MS);
    if (delivery.code)
        return error_set(error, ERROR_UNAVAILABLE, "Kafka did not acknowledge the ticket: %s",
                         rd_kafka_err2str(delivery.code));
    *receipt = delivery.receipt;
    return true;
}

bool ticket_post(const KafkaSettings *settings, const json_t *ticket, const char *key, Receipt *receipt, GError **error)
{
    g_autofree char *value = json_to_line(ticket);
    Message message = {value, strlen(value), key, key ? strlen(key) : 0, .partition = RD_KAFKA_PARTITION_UA};
    rd_kafka_headers_t *headers = rd_kafka_headers_new(1);
    rd_kafka_header_add(headers, "content-type", -1, "application/json", -1);
    return post(settings, &message, headers, receipt, error);
}

/* The copy goes to the original's partition, since the original's sender may have used another partitioner. */
bool ticket_post_again(const KafkaSettings *settings, const rd_kafka_message_t *message, Receipt *receipt,
                       GError **error)
{
    Message copy = kafka_message(message, NULL);
    rd_kafka_headers_t *headers = NULL;
    bool has_headers = rd_kafka_message_headers(message, &headers) == RD_KAFKA_RESP_ERR_NO_ERROR;
    return post(settings, &copy, has_headers ? rd_kafka_headers_copy(headers) : NULL, receipt, error);
}

/* The end is asked for here and now: RD_KAFKA_OFFSET_END is looked up later, and could pass over a quick answer. */
static bool follow_topic(EventReader *reader, const char *topic, GError **error)
{
    g_autoptr(rd_kafka_topic_partition_list_t) ends =
        topic_reader_locate(reader->topics, topic, RD_KAFKA_OFFSET_END, error);
    return ends && topic_reader_follow(reader->topics, ends, error);
}

EventReader *event_reader_open(const KafkaSettings *settings, bool with_progress, GError **error)
{
    g_autoptr(EventReader) reader = g_new(EventReader, 1);
    *reader = (EventReader){settings, topic_reader_new(settings, BROKER_TIMEOUT_MS, error)};
    bool one_topic = g_str_equal(settings->results_topic, settings->errors_topic);
    if (!reader->topics || !follow_topic(reader, settings->results_topic, error) ||
        (!one_topic && !follow_topic(reader, settings->errors_topic, error)))
        return NULL;
    if (with_progress && *settings->progress_topic)
        (void)follow_topic(reader, settings->progress_topic, NULL);
    return g_steal_pointer(&reader);
}

void event_reader_free(EventReader *reader)
{
    if (!reader)
        return;
    topic_reader_free(reader->topics);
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

json_t *event_reader_next(EventReader *reader, const char *ticket_id, Receipt receipt)
{
    g_autoptr(rd_kafka_message_t) message = topic_reader_next(reader->topics, POLL_MS);
    if (!message || message->err || !message->payload)
        return NULL;
    g_autoptr(json_t) word = json_loadb(message->payload, message->len, JSON_ALLOW_NUL, NULL);
    bool is_progress = g_str_equal(rd_kafka_topic_name(message->rkt), reader->settings->progress_topic);
    bool wanted = is_progress
                      ? json_get_text(word, "state") && g_strcmp0(json_get_text(word, "ticket_id"), ticket_id) == 0
                      : json_is_object(word) && answers(word, reader->settings->tickets_topic, ticket_id, receipt);
    return wanted ? g_steal_pointer(&word) : NULL;
}
