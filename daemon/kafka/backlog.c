#include "kafka/backlog.h"

#include "kafka/topic_reader.h"

enum {
    PATIENCE_MS = 3000,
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
        if (!committed->err && number < MIN(starts->cnt, ends->cnt) && committed->offset <= ends->elems[number].offset)
            starts->elems[number].offset = MAX(starts->elems[number].offset, committed->offset);
    }
}

typedef struct {
    const Settings *settings;
    const char *ticket_id;
    GPtrArray *postings;
} TicketSearch;

static bool consider(const rd_kafka_message_t *received, void *data, G_GNUC_UNUSED GError **error)
{
    const TicketSearch *search = data;
    Message message = kafka_message(received, search->settings->kafka.tickets_topic);
    g_autoptr(Ticket) ticket = ticket_glance(message.value, message.size, &search->settings->pipeline.limits);
    if (g_strcmp0(ticket->id, search->ticket_id) == 0)
        g_ptr_array_add(search->postings, posting_new(&message, ticket));
    return true;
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
    skip_finished(&settings->kafka, places, ends);
    return topic_reader_each(reader, places, ends, deadline, consider, &(TicketSearch){settings, ticket_id, postings},
                             error);
}
