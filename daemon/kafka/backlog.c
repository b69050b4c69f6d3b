#include "kafka/backlog.h"

#include "kafka/topic_reader.h"

enum {
    PATIENCE_MS = 3000,
    POLL_MS = 50,
};

/* Moves `starts` up to the group's offsets. Where those cannot be had, the whole partition is read.
 * The client that asks does not join the group. An admin request could abort the process, as in probe.c. */
static void skip_finished(const KafkaSettings *settings, rd_kafka_topic_partition_list_t *starts,
                          const rd_kafka_topic_partition_list_t *ends)
{
    g_autoptr(KafkaClient) client = kafka_client_new(settings, KAFKA_MEMBER, (KafkaCallbacks){0}, NULL);
    g_autoptr(rd_kafka_topic_partition_list_t) offsets = rd_kafka_topic_partition_list_copy(starts);
    if (!client || rd_kafka_committed(client->handle, offsets, PATIENCE_MS))
        return;
    for (int i = 0; i < offsets->cnt; i++) {
        const rd_kafka_topic_partition_t *committed = &offsets->elems[i];
        int number = committed->partition;
        if (!committed->err && number < starts->cnt && committed->offset <= ends->elems[number].offset)
            starts->elems[number].offset = MAX(starts->elems[number].offset, committed->offset);
    }
}

static void consider(const Settings *settings, const rd_kafka_message_t *received, const char *ticket_id,
                     GPtrArray *postings)
{
    Message message = kafka_message(received, settings->kafka.tickets_topic);
    g_autoptr(Ticket) ticket = ticket_glance(message.value, message.size, &settings->pipeline.limits);
    if (g_strcmp0(ticket->id, ticket_id) == 0)
        g_ptr_array_add(postings, posting_new(&message, ticket));
}

static bool has_more(const rd_kafka_topic_partition_list_t *places, const rd_kafka_topic_partition_list_t *ends)
{
    for (int i = 0; i < places->cnt; i++)
        if (places->elems[i].offset < ends->elems[i].offset)
            return true;
    return false;
}

bool backlog_find(const Settings *settings, const char *ticket_id, const Deadline *deadline, GPtrArray *postings,
                  GError **error)
{
    const char *topic = settings->kafka.tickets_topic;
    g_autoptr(TopicReader) reader = topic_reader_new(&settings->kafka, PATIENCE_MS, error);
    g_autoptr(rd_kafka_topic_partition_list_t) ends =
        reader ? topic_reader_locate(reader, topic, RD_KAFKA_OFFSET_END, error) : NULL;
    g_autoptr(rd_kafka_topic_partition_list_t) places =
        ends ? topic_reader_locate(reader, topic, RD_KAFKA_OFFSET_BEGINNING, error) : NULL;
    if (!places)
        return false;
    if (places->cnt != ends->cnt)
        return error_set(error, ERROR_UNAVAILABLE, "The partitions of %s are changing", topic);
    skip_finished(&settings->kafka, places, ends);
    if (has_more(places, ends) && !topic_reader_follow(reader, places, error))
        return false;

    for (gint64 heard_at = g_get_monotonic_time(); has_more(places, ends);) {
        g_autoptr(rd_kafka_message_t) received = topic_reader_next(reader, POLL_MS);
        if (received && (!received->err || received->err == RD_KAFKA_RESP_ERR__PARTITION_EOF)) {
            heard_at = g_get_monotonic_time();
            places->elems[received->partition].offset = received->err ? G_MAXINT64 : received->offset + 1;
            if (!received->err)
                consider(settings, received, ticket_id, postings);
        } else if (received || g_get_monotonic_time() > heard_at + PATIENCE_MS * G_TIME_SPAN_MILLISECOND) {
            return kafka_fail_topic(topic, received ? received->err : RD_KAFKA_RESP_ERR__TIMED_OUT, error);
        }
        if (!deadline_check(deadline, error))
            return false;
    }
    return true;
}
