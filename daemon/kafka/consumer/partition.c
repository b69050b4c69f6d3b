#include "kafka/consumer/partition.h"

#include "base/crash_point.h"
#include "base/log.h"
#include "service/systemd/journal.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHECK_MS = 5000,
    /* A message that follows a silence this long is held until the bookmark is checked. librdkafka pauses longer than
     * this after a failed fetch, so the first message of a replaced log is always checked. */
    SILENCE_MS = 400,
    FAILED_CHECKS_TOLERATED = 3, /* before a message is let through; a later check still tells */
    RETRY_MS = 2000,
    ONE_REPLACEMENT_SECONDS = 60, /* partitions that notice a replaced topic within this time log one warning */
};

struct Partition {
    TicketsTopic *topic;
    int number;
    rd_kafka_queue_t *queue;
    Bookmark bookmark;
    gint64 committed;
    gint64 skip_before; /* the offset that an operator set, or 0 */
    bool has_been_read;
    gint64 heard_at;    /* of the last message, or of the check that let one through */
    gint64 replaced_at; /* when it last found its log replaced */

    guint64 check; /* the serial of the one under way, or 0 */
    gint64 next_check_at;
    int failed_checks;
    rd_kafka_message_t *held; /* until a check shows that it belongs after the bookmark */

    gint64 retry_at; /* while fetching fails; else 0 */
};

static gint64 in_milliseconds(gint64 milliseconds)
{
    return g_get_monotonic_time() + milliseconds * G_TIME_SPAN_MILLISECOND;
}

Partition *partition_new(TicketsTopic *topic, int number, Bookmark committed)
{
    Partition *partition = g_new(Partition, 1);
    *partition = (Partition){.topic = topic, .number = number, .bookmark = committed, .committed = committed.position};
    partition->queue = rd_kafka_queue_get_partition(topic->client->handle, topic->name, number);
    rd_kafka_queue_forward(partition->queue, NULL);
    kafka_queue_wakes(partition->queue, topic->state->main_wakeup);
    return partition;
}

static void end_trouble(Partition *partition)
{
    if (partition->retry_at != 0)
        health_report(partition->topic->state->health, DEPENDENCY_KAFKA, partition, NULL);
    partition->retry_at = 0;
}

void partition_free(Partition *partition)
{
    end_trouble(partition);
    g_clear_pointer(&partition->held, rd_kafka_message_destroy);
    kafka_queue_wakes(partition->queue, -1);
    kafka_client_retire_queue(partition->topic->client, partition->topic->name, partition->number, partition->queue);
    g_free(partition);
}

static void seek(const Partition *partition, gint64 offset)
{
    g_autoptr(rd_kafka_topic_partition_list_t) places = rd_kafka_topic_partition_list_new(1);
    rd_kafka_topic_partition_list_add(places, partition->topic->name, partition->number)->offset = offset;
    rd_kafka_error_t *refusal = rd_kafka_seek_partitions(partition->topic->client->handle, places, 0);
    if (refusal)
        rd_kafka_error_destroy(refusal);
}

static void start_over(Partition *partition)
{
    TicketsTopic *topic = partition->topic;
    gint64 now = g_get_monotonic_time();
    if (partition->replaced_at == topic->replaced_at ||
        now > topic->replaced_at + ONE_REPLACEMENT_SECONDS * G_TIME_SPAN_SECOND) {
        topic->replaced_at = now;
        log_write(LOG_LEVEL_WARNING,
                  LOG_FIELDS({"MESSAGE_ID", MESSAGE_LOG_REPLACED}, {"KAFKA_PARTITION", NUMBER(partition->number)}),
                  "The topic %s was replaced or cut short, so it is read again from its start. No answered ticket runs "
                  "twice. Tickets that were lost with it, and have no event, must be posted again",
                  topic->name);
    }
    partition->replaced_at = topic->replaced_at;
    g_clear_pointer(&partition->held, rd_kafka_message_destroy);
    partition->bookmark = (Bookmark){.position = -1};
    partition->committed = -1;
    partition->skip_before = 0;
    partition->check = 0;
    scheduler_start_over(topic->scheduler, partition->number);
}

/* A message with no answer would run if the log were ever read again, as under a new name for the group. So those
 * before an unverified offset are read once, and any that the ledger lacks is answered as skipped. */
static void go_back_for_skipped(Partition *partition)
{
    partition->skip_before = partition->bookmark.position;
    partition->bookmark = (Bookmark){.position = -1};
    partition->committed = -1;
    log_write(LOG_LEVEL_NOTICE, LOG_FIELDS({"KAFKA_PARTITION", NUMBER(partition->number)}),
              "Looking for tickets that were skipped before offset %" G_GINT64_FORMAT " of partition %d",
              partition->skip_before, partition->number);
    seek(partition, RD_KAFKA_OFFSET_BEGINNING);
}

/* Counts and logs the offsets that retention deleted before they were read. A gap above the log's first offset comes
 * from transaction markers or compaction, and is no loss. */
static void count_dropped(const Partition *partition, gint64 next)
{
    const TicketsTopic *topic = partition->topic;
    gint64 first = partition->skip_before > 0 ? MAX(partition->bookmark.position, partition->skip_before)
                                              : partition->bookmark.position;
    int64_t low = 0;
    int64_t high = 0;
    if (first < 0 || next <= first ||
        rd_kafka_get_watermark_offsets(topic->client->handle, topic->name, partition->number, &low, &high) ||
        low <= first)
        return;
    gint64 count = MIN(low, next) - first;
    metrics_add(topic->state->metrics, METRIC_DROPPED, NO_LABELS, (double)count);
    log_write(LOG_LEVEL_ERROR,
              LOG_FIELDS({"MESSAGE_ID", MESSAGE_TICKETS_DROPPED}, {"KAFKA_PARTITION", NUMBER(partition->number)},
                         {"KAFKA_OFFSET", NUMBER(first)}),
              "Kafka's retention dropped up to %" G_GINT64_FORMAT " tickets before the group read them (topic %s, "
              "partition %d, from offset %" G_GINT64_FORMAT "). Post the tickets that have no event again, and raise "
              "the topic's retention",
              count, topic->name, partition->number, first);
}

/* `received` is a message, or the end of the partition. */
static void accept_message(Partition *partition, const rd_kafka_message_t *received)
{
    TicketsTopic *topic = partition->topic;
    count_dropped(partition, received->offset);
    if (received->err) {
        partition->bookmark.position = received->offset;
        scheduler_skip_to(topic->scheduler, partition->number, received->offset);
        return;
    }
    crash_point("received");
    Message message = kafka_message(received, topic->name);
    bookmark_pass(&partition->bookmark, &message);
    g_autoptr(Settings) settings = daemon_state_settings(topic->state);
    scheduler_hold(topic->scheduler);
    message.skipped = message.offset < partition->skip_before;
    scheduler_add(topic->scheduler, &message,
                  message.skipped ? NULL : flight_new(topic->state->flights, &message, &settings->pipeline.limits));
}

static void ask_for_check(Partition *partition)
{
    partition->check = ++partition->topic->checks;
    kafka_monitor_check(partition->topic->monitor,
                        &(BookmarkCheck){partition->check, partition->number, partition->bookmark});
}

void partition_hear(Partition *partition, const BookmarkCheck *check)
{
    if (check->serial != partition->check)
        return;
    partition->check = 0;
    partition->failed_checks = check->answered ? 0 : partition->failed_checks + 1;
    partition->next_check_at = in_milliseconds(check->answered ? CHECK_MS : SILENCE_MS);
    if (check->answered && !check->same_log) {
        start_over(partition);
        seek(partition, RD_KAFKA_OFFSET_BEGINNING);
        return;
    }
    if (check->answered && partition->bookmark.unverified) {
        go_back_for_skipped(partition);
        return;
    }
    if (check->answered && check->bookmark.checked.known) {
        partition->bookmark.checked = check->bookmark.checked;
        if (!partition->bookmark.latest.known)
            partition->bookmark.latest = check->bookmark.latest;
    }
    if (partition->held && (check->answered || partition->failed_checks > FAILED_CHECKS_TOLERATED)) {
        g_autoptr(rd_kafka_message_t) held = g_steal_pointer(&partition->held);
        partition->heard_at = g_get_monotonic_time();
        accept_message(partition, held);
    }
}

/* librdkafka keeps trying, and says no more until the complaint changes. */
static void hear_complaint(Partition *partition, rd_kafka_resp_err_t code)
{
    g_autoptr(GError) trouble = NULL;
    kafka_fail_topic(partition->topic->name, code, &trouble);
    health_report(partition->topic->state->health, DEPENDENCY_KAFKA, partition, trouble->message);
    partition->retry_at = in_milliseconds(RETRY_MS);
}

static bool read_one(Partition *partition)
{
    g_autoptr(rd_kafka_message_t) received = rd_kafka_consume_queue(partition->queue, 0);
    if (!received)
        return false;
    if (received->err && received->err != RD_KAFKA_RESP_ERR__PARTITION_EOF) {
        hear_complaint(partition, received->err);
        return true;
    }
    end_trouble(partition);
    partition->has_been_read = true;
    /* The log ends before the bookmark, and librdkafka has gone back to its start. */
    if (received->offset < partition->bookmark.position)
        start_over(partition);

    bool moves_on = !received->err || received->offset != partition->bookmark.position;
    if (moves_on && partition->bookmark.position > 0 && partition->heard_at < in_milliseconds(-SILENCE_MS)) {
        partition->held = g_steal_pointer(&received);
        ask_for_check(partition);
        return false;
    }
    if (moves_on)
        partition->heard_at = g_get_monotonic_time();
    accept_message(partition, received);
    return true;
}

void partition_turn(Partition *partition)
{
    /* Bounded, since workers may make room as fast as it is filled. They wake the main loop when they do. */
    for (int count = 0; count < WINDOW_TASKS && !partition->held && !partition->bookmark.unverified; count++)
        if (!scheduler_has_room(partition->topic->scheduler, partition->number) || !read_one(partition))
            break;

    gint64 now = g_get_monotonic_time();
    if (partition->check == 0 && partition->bookmark.position > 0 && now >= partition->next_check_at)
        ask_for_check(partition);
    /* After a seek the end of the partition is announced again, which shows that fetching works. */
    if (partition->retry_at != 0 && now >= partition->retry_at) {
        partition->retry_at = in_milliseconds(RETRY_MS);
        if (partition->bookmark.position >= 0)
            seek(partition,
                 partition->bookmark.position > 0 ? partition->bookmark.position : RD_KAFKA_OFFSET_BEGINNING);
    }
}

bool partition_has_been_read(const Partition *partition)
{
    return partition->has_been_read;
}

void partition_offer_offset(const Partition *partition, rd_kafka_topic_partition_list_t *offsets)
{
    PartitionProgress progress = scheduler_progress(partition->topic->scheduler, partition->number);
    if (progress.storable < partition->skip_before || progress.storable == partition->committed)
        return;
    if (progress.unfinished == 0)
        crash_point("offset_stored");
    g_autofree char *text = bookmark_to_text(&partition->bookmark, progress.storable);
    rd_kafka_topic_partition_t *entry =
        rd_kafka_topic_partition_list_add(offsets, partition->topic->name, partition->number);
    entry->offset = progress.storable;
    entry->metadata = strdup(text); /* the list frees it */
    entry->metadata_size = strlen(text);
}

void partition_note_committed(Partition *partition, const rd_kafka_topic_partition_list_t *offsets)
{
    for (int i = 0; i < offsets->cnt; i++)
        if (offsets->elems[i].partition == partition->number && !offsets->elems[i].err)
            partition->committed = offsets->elems[i].offset;
}

void partition_measure(const Partition *partition)
{
    const TicketsTopic *topic = partition->topic;
    int64_t low = 0;
    int64_t high = 0;
    rd_kafka_get_watermark_offsets(topic->client->handle, topic->name, partition->number, &low, &high);
    gint64 unread = MAX(high - MAX(partition->bookmark.position, MAX(low, 0)), 0);
    guint unfinished = scheduler_progress(topic->scheduler, partition->number).unfinished;
    metrics_set(topic->state->metrics, METRIC_CONSUMER_LAG, LABELS(NUMBER(partition->number)),
                (double)(unread + unfinished));
}
