#include "service/consumer.h"

#include "base/crash_point.h"
#include "base/log.h"
#include "service/kafka.h"

enum {
    LEAVE_SECONDS = 3,
    LEAVE_POLL_MS = 20,
};

typedef struct {
    int number;
    rd_kafka_queue_t *queue;
    gint64 stored;
} Partition;

struct Consumer {
    Shared *shared;
    Scheduler *scheduler;
    const char *topic;
    KafkaClient *client;
    rd_kafka_queue_t *group_queue;
    GArray *partitions;
    bool joined;
    rd_kafka_resp_err_t last_complaint;
};

static void partition_clear(void *data)
{
    Partition *partition = data;
    kafka_queue_wakes(partition->queue, -1);
    rd_kafka_queue_destroy(partition->queue);
}

static void store_offsets(Consumer *consumer)
{
    for (guint i = 0; i < consumer->partitions->len; i++) {
        Partition *partition = &g_array_index(consumer->partitions, Partition, i);
        PartitionProgress progress = scheduler_progress(consumer->scheduler, partition->number);
        if (progress.storable == partition->stored)
            continue;
        g_autoptr(rd_kafka_topic_partition_list_t) offsets = rd_kafka_topic_partition_list_new(1);
        rd_kafka_topic_partition_list_add(offsets, consumer->topic, partition->number)->offset = progress.storable;
        if (rd_kafka_offsets_store(consumer->client->handle, offsets) || offsets->elems[0].err)
            continue;
        if (progress.unfinished == 0)
            crash_point("offset_stored");
        partition->stored = progress.storable;
    }
}

static void take_partitions(Consumer *consumer, const rd_kafka_topic_partition_list_t *assigned)
{
    g_autoptr(GString) numbers = g_string_new(NULL);
    for (int i = 0; i < assigned->cnt; i++) {
        Partition partition = {.number = assigned->elems[i].partition, .stored = -1};
        partition.queue = rd_kafka_queue_get_partition(consumer->client->handle, consumer->topic, partition.number);
        /* Before the assignment, or the first messages would reach the group's queue. */
        rd_kafka_queue_forward(partition.queue, NULL);
        kafka_queue_wakes(partition.queue, consumer->shared->main_wakeup);
        g_array_append_val(consumer->partitions, partition);
        g_string_append_printf(numbers, "%s%d", i > 0 ? ", " : "", partition.number);
    }
    rd_kafka_assign(consumer->client->handle, assigned);
    consumer->joined = true;
    consumer->last_complaint = RD_KAFKA_RESP_ERR_NO_ERROR;
    health_report(consumer->shared->health, DEPENDENCY_KAFKA, consumer, NULL);
    log_write(LOG_LEVEL_INFO, NULL, "Assigned partitions: %s", assigned->cnt > 0 ? numbers->str : "none");
}

/* Running tickets need not be waited for. Their next owner starts at or before them, and the ledger lets it pass each
 * only once one of the two has recorded it; so keys stay in order. */
static void release_partitions(Consumer *consumer)
{
    if (rd_kafka_assignment_lost(consumer->client->handle))
        log_write(LOG_LEVEL_WARNING, NULL, "Lost the partitions: the group did not hear from this daemon in time");
    store_offsets(consumer);
    scheduler_revoke(consumer->scheduler);
    g_array_set_size(consumer->partitions, 0);
    rd_kafka_assign(consumer->client->handle, NULL);
}

static void on_rebalance(rd_kafka_resp_err_t change, rd_kafka_topic_partition_list_t *partitions, void *consumer)
{
    if (change == RD_KAFKA_RESP_ERR__ASSIGN_PARTITIONS)
        take_partitions(consumer, partitions);
    else
        release_partitions(consumer);
}

Consumer *consumer_new(Shared *shared, Scheduler *scheduler, GError **error)
{
    g_autoptr(Settings) settings = shared_settings(shared);
    g_autofree Consumer *consumer = g_new0(Consumer, 1);
    KafkaCallbacks callbacks = {.rebalanced = on_rebalance, .data = consumer};
    g_autoptr(KafkaClient) client = kafka_client_new(&settings->kafka, KAFKA_MEMBER, callbacks, error);
    if (!client)
        return NULL;

    g_autoptr(rd_kafka_topic_partition_list_t) topics = rd_kafka_topic_partition_list_new(1);
    rd_kafka_topic_partition_list_add(topics, settings->kafka.tickets_topic, RD_KAFKA_PARTITION_UA);
    rd_kafka_poll_set_consumer(client->handle);
    rd_kafka_resp_err_t code = rd_kafka_subscribe(client->handle, topics);
    if (code) {
        error_set(error, ERROR_USAGE, "Cannot subscribe to \"%s\" in the group \"%s\": %s",
                  settings->kafka.tickets_topic, settings->kafka.group, rd_kafka_err2str(code));
        return NULL;
    }

    consumer->shared = shared;
    consumer->scheduler = scheduler;
    consumer->topic = g_intern_string(settings->kafka.tickets_topic);
    consumer->group_queue = rd_kafka_queue_get_consumer(client->handle);
    consumer->client = g_steal_pointer(&client);
    consumer->partitions = g_array_new(false, false, sizeof(Partition));
    g_array_set_clear_func(consumer->partitions, partition_clear);
    kafka_queue_wakes(consumer->group_queue, shared->main_wakeup);
    return g_steal_pointer(&consumer);
}

/* rd_kafka_consumer_close would wait for a broker that is away. Offsets that are not committed cost only time. */
static void leave_group(Consumer *consumer)
{
    rd_kafka_t *handle = consumer->client->handle;
    rd_kafka_error_t *refusal = rd_kafka_consumer_close_queue(handle, consumer->group_queue);
    if (refusal) {
        rd_kafka_error_destroy(refusal);
        return;
    }
    Deadline deadline = {.until = g_get_monotonic_time() + LEAVE_SECONDS * G_TIME_SPAN_SECOND};
    while (!rd_kafka_consumer_closed(handle) && deadline_check(&deadline, NULL)) {
        G_GNUC_UNUSED g_autoptr(rd_kafka_message_t) ignored = rd_kafka_consumer_poll(handle, LEAVE_POLL_MS);
    }
}

void consumer_free(Consumer *consumer)
{
    if (!consumer)
        return;
    store_offsets(consumer);
    leave_group(consumer);
    g_array_unref(consumer->partitions);
    kafka_queue_wakes(consumer->group_queue, -1);
    rd_kafka_queue_destroy(consumer->group_queue);
    kafka_client_free(consumer->client);
    g_free(consumer);
}

/* librdkafka keeps trying after all but a fatal error. */
static void hear_complaint(Consumer *consumer, const rd_kafka_message_t *message)
{
    const char *reason = rd_kafka_message_errstr(message);
    if (message->err == RD_KAFKA_RESP_ERR__FATAL) {
        g_autoptr(GError) failure = NULL;
        error_set(&failure, ERROR_INTERNAL, "The Kafka consumer cannot go on: %s", reason);
        shared_fail(consumer->shared, failure);
    } else if (consumer->partitions->len == 0) {
        health_report(consumer->shared->health, DEPENDENCY_KAFKA, consumer, reason);
    } else if (message->err != consumer->last_complaint) {
        log_write(LOG_LEVEL_WARNING, NULL, "Reading tickets: %s", reason);
    }
    consumer->last_complaint = message->err;
}

static void receive(Consumer *consumer, const rd_kafka_message_t *received)
{
    if (received->err) {
        hear_complaint(consumer, received);
        return;
    }
    crash_point("received");
    Message message = {
        .value = received->payload,
        .size = received->len,
        .topic = consumer->topic,
        .partition = received->partition,
        .offset = received->offset,
        .timestamp = rd_kafka_message_timestamp(received, NULL),
    };
    scheduler_add(consumer->scheduler, &message, received->key, received->key_len);
}

static bool read_one(Consumer *consumer, rd_kafka_queue_t *queue)
{
    g_autoptr(rd_kafka_message_t) message = rd_kafka_consume_queue(queue, 0);
    if (message)
        receive(consumer, message);
    return message != NULL;
}

void consumer_turn(Consumer *consumer)
{
    store_offsets(consumer);
    while (read_one(consumer, consumer->group_queue))
        continue;
    if (g_atomic_int_get(&consumer->shared->draining))
        return;

    for (guint i = 0; i < consumer->partitions->len; i++) {
        const Partition *partition = &g_array_index(consumer->partitions, Partition, i);
        /* Bounded, since workers may make room as fast as it is filled. They wake the main loop when they do. */
        for (int count = 0; count < WINDOW_TASKS && scheduler_has_room(consumer->scheduler, partition->number); count++)
            if (!read_one(consumer, partition->queue))
                break;
    }
}

bool consumer_has_joined(const Consumer *consumer)
{
    return consumer->joined;
}

void consumer_measure(Consumer *consumer)
{
    Metrics *metrics = consumer->shared->metrics;
    metrics_clear(metrics, METRIC_CONSUMER_LAG);
    for (guint i = 0; i < consumer->partitions->len; i++) {
        int number = g_array_index(consumer->partitions, Partition, i).number;
        PartitionProgress progress = scheduler_progress(consumer->scheduler, number);
        int64_t low = 0;
        int64_t high = 0;
        rd_kafka_get_watermark_offsets(consumer->client->handle, consumer->topic, number, &low, &high);
        gint64 unread = progress.next >= 0 ? MAX(high - progress.next, 0) : 0;
        metrics_set(metrics, METRIC_CONSUMER_LAG, LABELS(NUMBER(number)), (double)(unread + progress.unfinished));
    }
}
