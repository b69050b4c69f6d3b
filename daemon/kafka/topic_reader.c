#include "kafka/topic_reader.h"

enum {
    RETRY_MS = 200,
    POLL_MS = 50,
};

typedef struct {
    KafkaClient *client;
    rd_kafka_topic_t *handle;
    GPtrArray *queues; /* of the partitions that are being read */
} Followed;

struct TopicReader {
    KafkaClient *client;
    rd_kafka_queue_t *queue;
    int patience_ms;
    GArray *followed;
};

static void stop_following(void *data)
{
    Followed *topic = data;
    for (int partition = 0; partition < (int)topic->queues->len; partition++) {
        rd_kafka_consume_stop(topic->handle, partition);
        kafka_client_retire_queue(topic->client, rd_kafka_topic_name(topic->handle), partition,
                                  topic->queues->pdata[partition]);
    }
    g_ptr_array_unref(topic->queues);
    rd_kafka_topic_destroy(topic->handle);
}

TopicReader *topic_reader_new(const KafkaSettings *settings, int patience_ms, GError **error)
{
    KafkaClient *client = kafka_client_new(settings, KAFKA_READER, (KafkaCallbacks){0}, error);
    if (!client)
        return NULL;
    TopicReader *reader = g_new(TopicReader, 1);
    *reader = (TopicReader){client, rd_kafka_queue_new(client->handle), patience_ms,
                            g_array_new(false, false, sizeof(Followed))};
    g_array_set_clear_func(reader->followed, stop_following);
    return reader;
}

void topic_reader_free(TopicReader *reader)
{
    if (!reader)
        return;
    g_array_unref(reader->followed);
    rd_kafka_queue_destroy(reader->queue);
    kafka_client_free(reader->client);
    g_free(reader);
}

static const Followed *hold_topic(TopicReader *reader, const char *name)
{
    Followed topic = {reader->client, rd_kafka_topic_new(reader->client->handle, name, NULL), g_ptr_array_new()};
    g_array_append_val(reader->followed, topic);
    return &g_array_index(reader->followed, Followed, reader->followed->len - 1);
}

static bool fail_reading(const char *topic, rd_kafka_resp_err_t code, GError **error)
{
    return error_set(error, ERROR_UNAVAILABLE, "Cannot read %s: %s", topic, rd_kafka_err2str(code));
}

rd_kafka_topic_partition_list_t *topic_reader_locate(TopicReader *reader, const char *topic, gint64 edge,
                                                     GError **error)
{
    hold_topic(reader, topic);
    int partitions = 0;
    if (!kafka_count_partitions(reader->client, topic, reader->patience_ms, &partitions, error))
        return NULL;
    g_autoptr(rd_kafka_topic_partition_list_t) places = rd_kafka_topic_partition_list_new(partitions);
    rd_kafka_topic_partition_list_add_range(places, topic, 0, partitions - 1);

    /* A partition has no leader for a moment after its topic is made, and during an election. */
    Deadline deadline = {.until = g_get_monotonic_time() + reader->patience_ms * G_TIME_SPAN_MILLISECOND};
    rd_kafka_resp_err_t code = kafka_find_edges(reader->client, places, edge, reader->patience_ms);
    while (code && deadline_sleep(&deadline, RETRY_MS, NULL))
        code = kafka_find_edges(reader->client, places, edge, reader->patience_ms);
    return !code || fail_reading(topic, code, error) ? g_steal_pointer(&places) : NULL;
}

bool topic_reader_follow(TopicReader *reader, const rd_kafka_topic_partition_list_t *places, GError **error)
{
    g_assert(places->cnt > 0);
    const char *name = places->elems[0].topic;
    const Followed *topic = hold_topic(reader, name);
    for (int partition = 0; partition < places->cnt; partition++) {
        if (rd_kafka_consume_start_queue(topic->handle, partition, places->elems[partition].offset, reader->queue) != 0)
            return fail_reading(name, rd_kafka_last_error(), error);
        g_ptr_array_add(topic->queues, rd_kafka_queue_get_partition(reader->client->handle, name, partition));
    }
    return true;
}

rd_kafka_message_t *topic_reader_next(TopicReader *reader, int timeout_ms)
{
    rd_kafka_poll(reader->client->handle, 0);
    return rd_kafka_consume_queue(reader->queue, timeout_ms);
}

static bool has_more(const rd_kafka_topic_partition_list_t *places, const rd_kafka_topic_partition_list_t *ends)
{
    for (int i = 0; i < places->cnt; i++)
        if (places->elems[i].offset != RD_KAFKA_OFFSET_END && places->elems[i].offset < ends->elems[i].offset)
            return true;
    return false;
}

bool topic_reader_each(TopicReader *reader, rd_kafka_topic_partition_list_t *places,
                       const rd_kafka_topic_partition_list_t *ends, const Deadline *deadline, MessageVisitor visit,
                       void *data, GError **error)
{
    g_assert(ends->cnt > 0);
    const char *topic = ends->elems[0].topic;
    if (places->cnt != ends->cnt)
        return error_set(error, ERROR_UNAVAILABLE, "The partitions of %s are changing", topic);
    if (has_more(places, ends) && !topic_reader_follow(reader, places, error))
        return false;

    for (gint64 heard_at = g_get_monotonic_time(); has_more(places, ends);) {
        g_autoptr(rd_kafka_message_t) received = topic_reader_next(reader, POLL_MS);
        if (received && (!received->err || received->err == RD_KAFKA_RESP_ERR__PARTITION_EOF)) {
            places->elems[received->partition].offset = received->err ? G_MAXINT64 : received->offset + 1;
            if (!received->err && !visit(received, data, error))
                return false;
            heard_at = g_get_monotonic_time();
        } else if (received || g_get_monotonic_time() > heard_at + reader->patience_ms * G_TIME_SPAN_MILLISECOND) {
            reader->client->refusal = received ? received->err : RD_KAFKA_RESP_ERR__TIMED_OUT;
            return kafka_fail_topic(topic, reader->client->refusal, error);
        }
        if (!deadline_check(deadline, error))
            return false;
    }
    return true;
}

rd_kafka_resp_err_t topic_reader_refusal(const TopicReader *reader)
{
    return reader->client->refusal;
}
