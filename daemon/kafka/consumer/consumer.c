#include "kafka/consumer/consumer.h"

#include "base/log.h"
#include "kafka/consumer/partition.h"

enum {
    LEAVE_SECONDS = 3,
    REJOIN_SECONDS = 2,
    LEAVE_POLL_MS = 20,
    COORDINATOR_TIMEOUT_MS = 3000,
};

struct Consumer {
    TicketsTopic topic;
    KafkaClient *client;
    rd_kafka_queue_t *group_queue;
    GPtrArray *partitions;
    bool assigned; /* ever */
    bool joined;
    gint64 rejoin_at; /* or 0 */
    rd_kafka_resp_err_t last_complaint;

    gint64 commit_interval;
    gint64 next_commit_at;
    int commits; /* under way */
};

static void on_commit(G_GNUC_UNUSED rd_kafka_t *handle, rd_kafka_resp_err_t code,
                      rd_kafka_topic_partition_list_t *offsets, void *data)
{
    Consumer *consumer = data;
    consumer->commits--;
    for (guint i = 0; !code && offsets && i < consumer->partitions->len; i++)
        partition_note_committed(consumer->partitions->pdata[i], offsets);
}

/* librdkafka's own commits can neither carry a bookmark nor go back. One that fails is simply offered again. */
static void commit_offsets(Consumer *consumer)
{
    g_autoptr(rd_kafka_topic_partition_list_t) offsets = rd_kafka_topic_partition_list_new(0);
    for (guint i = 0; i < consumer->partitions->len; i++)
        partition_offer_offset(consumer->partitions->pdata[i], offsets);
    if (offsets->cnt > 0 &&
        !rd_kafka_commit_queue(consumer->client->handle, offsets, consumer->group_queue, on_commit, consumer))
        consumer->commits++;
    consumer->next_commit_at = g_get_monotonic_time() + consumer->commit_interval;
}

static Bookmark bookmark_of(const rd_kafka_topic_partition_t *committed)
{
    g_autofree char *text = g_strndup(committed->metadata ? committed->metadata : "", committed->metadata_size);
    return bookmark_from_text(text, MAX(committed->offset, 0));
}

static rd_kafka_resp_err_t ask_for_offsets(rd_kafka_t *handle, rd_kafka_topic_partition_list_t *partitions)
{
    rd_kafka_resp_err_t code = partitions->cnt > 0 ? rd_kafka_committed(handle, partitions, COORDINATOR_TIMEOUT_MS)
                                                   : RD_KAFKA_RESP_ERR_NO_ERROR;
    for (int i = 0; i < partitions->cnt && !code; i++)
        code = partitions->elems[i].err;
    return code;
}

/* Takes no partitions and rejoins later, when the group's offsets cannot be read. Their bookmarks are the only proof
 * that the offsets belong to the topic's current log. */
static void decline_partitions(Consumer *consumer, rd_kafka_resp_err_t code)
{
    g_autoptr(rd_kafka_topic_partition_list_t) none = rd_kafka_topic_partition_list_new(0);
    rd_kafka_assign(consumer->client->handle, none);
    g_autofree char *trouble = g_strconcat("The group's offsets cannot be read: ", rd_kafka_err2str(code), NULL);
    health_report(consumer->topic.state->health, DEPENDENCY_KAFKA, consumer, trouble);
    consumer->rejoin_at = g_get_monotonic_time() + REJOIN_SECONDS * G_TIME_SPAN_SECOND;
}

static void take_partitions(Consumer *consumer, const rd_kafka_topic_partition_list_t *assigned)
{
    rd_kafka_t *handle = consumer->client->handle;
    g_autoptr(rd_kafka_topic_partition_list_t) starts = rd_kafka_topic_partition_list_copy(assigned);
    rd_kafka_resp_err_t code = ask_for_offsets(handle, starts);
    consumer->rejoin_at = 0;
    if (code) {
        decline_partitions(consumer, code);
        return;
    }
    g_autoptr(GString) numbers = g_string_new(NULL);
    for (int i = 0; i < starts->cnt; i++) {
        rd_kafka_topic_partition_t *start = &starts->elems[i];
        Bookmark bookmark = bookmark_of(start);
        start->offset = bookmark.position > 0 ? bookmark.position : RD_KAFKA_OFFSET_BEGINNING;
        g_ptr_array_add(consumer->partitions, partition_new(&consumer->topic, start->partition, bookmark));
        g_string_append_printf(numbers, "%s%d", i > 0 ? ", " : "", start->partition);
    }
    rd_kafka_assign(handle, starts);
    consumer->assigned = true;
    consumer->last_complaint = RD_KAFKA_RESP_ERR_NO_ERROR;
    health_report(consumer->topic.state->health, DEPENDENCY_KAFKA, consumer, NULL);
    log_write(LOG_LEVEL_INFO, NULL, "Assigned partitions: %s", assigned->cnt > 0 ? numbers->str : "none");
}

/* Running tickets need not be waited for. Their next owner starts at or before them, and the ledger lets it pass each
 * only once one of the two has recorded it; so keys stay in order. */
static void release_partitions(Consumer *consumer)
{
    if (rd_kafka_assignment_lost(consumer->client->handle))
        log_write(LOG_LEVEL_WARNING, NULL, "Lost the partitions: the group did not hear from this daemon in time");
    else
        commit_offsets(consumer);
    scheduler_revoke(consumer->topic.scheduler);
    rd_kafka_assign(consumer->client->handle, NULL);
    g_ptr_array_set_size(consumer->partitions, 0);
}

static void on_rebalance(rd_kafka_resp_err_t change, rd_kafka_topic_partition_list_t *partitions, void *consumer)
{
    if (change == RD_KAFKA_RESP_ERR__ASSIGN_PARTITIONS)
        take_partitions(consumer, partitions);
    else
        release_partitions(consumer);
}

static gint64 commit_interval_of(rd_kafka_t *handle)
{
    char milliseconds[32] = "";
    size_t size = sizeof milliseconds;
    rd_kafka_conf_get(rd_kafka_conf(handle), "auto.commit.interval.ms", milliseconds, &size);
    return g_ascii_strtoll(milliseconds, NULL, 10) * G_TIME_SPAN_MILLISECOND;
}

static rd_kafka_resp_err_t subscribe(rd_kafka_t *handle, const char *topic)
{
    g_autoptr(rd_kafka_topic_partition_list_t) topics = rd_kafka_topic_partition_list_new(1);
    rd_kafka_topic_partition_list_add(topics, topic, RD_KAFKA_PARTITION_UA);
    return rd_kafka_subscribe(handle, topics);
}

Consumer *consumer_new(DaemonState *state, Scheduler *scheduler, KafkaMonitor *monitor, GError **error)
{
    g_autoptr(Settings) settings = daemon_state_settings(state);
    g_autofree Consumer *consumer = g_new0(Consumer, 1);
    KafkaCallbacks callbacks = {.rebalanced = on_rebalance, .data = consumer};
    g_autoptr(KafkaClient) client = kafka_client_new(&settings->kafka, KAFKA_MEMBER, callbacks, error);
    if (!client)
        return NULL;

    rd_kafka_poll_set_consumer(client->handle);
    rd_kafka_resp_err_t code = subscribe(client->handle, settings->kafka.tickets_topic);
    if (code) {
        error_set(error, ERROR_USAGE, "Cannot subscribe to \"%s\" in the group \"%s\": %s",
                  settings->kafka.tickets_topic, settings->kafka.group, rd_kafka_err2str(code));
        return NULL;
    }

    consumer->topic = (TicketsTopic){state, scheduler, monitor, client, g_intern_string(settings->kafka.tickets_topic)};
    consumer->group_queue = rd_kafka_queue_get_consumer(client->handle);
    consumer->commit_interval = commit_interval_of(client->handle);
    consumer->client = g_steal_pointer(&client);
    consumer->partitions = g_ptr_array_new_with_free_func((GDestroyNotify)partition_free);
    kafka_queue_wakes(consumer->group_queue, state->main_wakeup);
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
    leave_group(consumer);
    g_ptr_array_unref(consumer->partitions);
    kafka_queue_wakes(consumer->group_queue, -1);
    rd_kafka_queue_destroy(consumer->group_queue);
    kafka_client_free(consumer->client);
    g_free(consumer);
}

static char *explain(const Consumer *consumer, const rd_kafka_message_t *complaint)
{
    if (complaint->err == RD_KAFKA_RESP_ERR_GROUP_AUTHORIZATION_FAILED)
        return g_strconcat(rd_kafka_message_errstr(complaint), ". " KAFKA_RIGHTS, NULL);
    if (complaint->err != RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART &&
        complaint->err != RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED)
        return g_strdup(rd_kafka_message_errstr(complaint));
    g_autoptr(GError) trouble = NULL;
    kafka_fail_topic(consumer->topic.name, complaint->err, &trouble);
    return g_strdup(trouble->message);
}

/* librdkafka keeps trying after all but a fatal error. */
static void hear_complaint(Consumer *consumer, const rd_kafka_message_t *message)
{
    DaemonState *state = consumer->topic.state;
    g_autofree char *reason = explain(consumer, message);
    if (message->err == RD_KAFKA_RESP_ERR__FATAL) {
        g_autoptr(GError) failure = NULL;
        error_set(&failure, ERROR_INTERNAL, "The Kafka consumer cannot go on: %s", reason);
        daemon_state_fail(state, failure);
    } else if (consumer->partitions->len == 0) {
        health_report(state->health, DEPENDENCY_KAFKA, consumer, reason);
    } else if (message->err != consumer->last_complaint) {
        log_write(LOG_LEVEL_WARNING, NULL, "Reading tickets: %s", reason);
    }
    consumer->last_complaint = message->err;
}

/* Serves the group's queue. A message on it is left over from a partition that was given up, and is dropped. */
static void serve_group(Consumer *consumer)
{
    for (;;) {
        g_autoptr(rd_kafka_message_t) message = rd_kafka_consume_queue(consumer->group_queue, 0);
        if (!message)
            return;
        if (message->err && message->err != RD_KAFKA_RESP_ERR__PARTITION_EOF)
            hear_complaint(consumer, message);
    }
}

static void hear_checks(Consumer *consumer)
{
    for (BookmarkCheck *check = NULL; (check = kafka_monitor_collect(consumer->topic.monitor)); g_free(check))
        for (guint i = 0; i < consumer->partitions->len; i++)
            partition_hear(consumer->partitions->pdata[i], check);
}

static void rejoin(Consumer *consumer)
{
    log_write(LOG_LEVEL_NOTICE, NULL, "Joining the group again, since no daemon reads some partitions of %s",
              consumer->topic.name);
    consumer->rejoin_at = 0;
    rd_kafka_unsubscribe(consumer->client->handle);
    subscribe(consumer->client->handle, consumer->topic.name);
}

void consumer_turn(Consumer *consumer)
{
    if (consumer->commits == 0 && g_get_monotonic_time() >= consumer->next_commit_at)
        commit_offsets(consumer);
    serve_group(consumer);
    if (g_atomic_int_get(&consumer->topic.state->draining))
        return;

    if (kafka_monitor_wants_rejoin(consumer->topic.monitor, consumer->partitions->len > 0) ||
        (consumer->rejoin_at != 0 && g_get_monotonic_time() > consumer->rejoin_at))
        rejoin(consumer);
    hear_checks(consumer);
    bool all_read = consumer->assigned;
    for (guint i = 0; i < consumer->partitions->len; i++) {
        partition_turn(consumer->partitions->pdata[i]);
        all_read &= partition_has_been_read(consumer->partitions->pdata[i]);
    }
    scheduler_release(consumer->topic.scheduler);
    consumer->joined |= all_read;
}

bool consumer_has_joined(const Consumer *consumer)
{
    return consumer->joined;
}

void consumer_measure(Consumer *consumer)
{
    metrics_clear(consumer->topic.state->metrics, METRIC_CONSUMER_LAG);
    for (guint i = 0; i < consumer->partitions->len; i++)
        partition_measure(consumer->partitions->pdata[i]);
}
