#include "kafka/probe.h"

#include <string.h>

enum {
    METADATA_TIMEOUT_MS = 1500,
    FETCH_TIMEOUT_MS = 3000,
};

struct Probe {
    GMutex mutex;
    KafkaClient *client;
    rd_kafka_topic_t *topic;
};

#define LOCK(probe) G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(probe)->mutex)

Probe *probe_new(const KafkaSettings *settings, const char *topic, GError **error)
{
    KafkaClient *client = kafka_client_new(settings, KAFKA_PROBE, (KafkaCallbacks){0}, error);
    if (!client)
        return NULL;
    Probe *probe = g_new0(Probe, 1);
    g_mutex_init(&probe->mutex);
    probe->client = client;
    probe->topic = rd_kafka_topic_new(client->handle, topic, NULL);
    return probe;
}

void probe_free(Probe *probe)
{
    if (!probe)
        return;
    rd_kafka_topic_destroy(probe->topic);
    kafka_client_free(probe->client);
    g_mutex_clear(&probe->mutex);
    g_free(probe);
}

bool probe_topic_exists(Probe *probe, const char *topic, GError **error)
{
    LOCK(probe);
    int partitions = 0;
    return kafka_count_partitions(probe->client, topic, METADATA_TIMEOUT_MS, &partitions, error);
}

/* Takes a big-endian number from the front. 0 if the bytes have run out. */
static size_t take_number(const guint8 **at, const guint8 *end, int size)
{
    size_t number = 0;
    for (; size > 0 && *at < end; size--)
        number = number << 8 | *(*at)++;
    return size == 0 ? number : 0;
}

/* An assignment is a version and an array of topics, each of which is a name and an array of partitions. */
static size_t count_assigned(const struct rd_kafka_group_member_info *member, const char *topic)
{
    if (member->member_assignment_size <= 0)
        return 0;
    const guint8 *at = member->member_assignment;
    const guint8 *end = at + member->member_assignment_size;
    take_number(&at, end, 2);
    for (size_t topics = take_number(&at, end, 4); topics > 0 && at < end; topics--) {
        size_t length = take_number(&at, end, 2);
        length = MIN(length, (size_t)(end - at));
        bool is_ours = length == strlen(topic) && memcmp(at, topic, length) == 0;
        at += length;
        size_t partitions = take_number(&at, end, 4);
        if (is_ours)
            return partitions;
        at += MIN(partitions * 4, (size_t)(end - at));
    }
    return 0;
}

/* rd_kafka_DescribeConsumerGroups would abort the process if the group's coordinator were slow to be found. */
bool probe_finds_unassigned(Probe *probe, const char *group)
{
    LOCK(probe);
    const char *topic = rd_kafka_topic_name(probe->topic);
    int partitions = 0;
    if (!kafka_count_partitions(probe->client, topic, METADATA_TIMEOUT_MS, &partitions, NULL))
        return false;
    const struct rd_kafka_group_list *list = NULL;
    rd_kafka_list_groups(probe->client->handle, group, &list, METADATA_TIMEOUT_MS);
    if (!list)
        return false;
    bool is_settled = list->group_cnt == 1 && !list->groups->err && g_str_equal(list->groups->state, "Stable");
    size_t assigned = 0;
    for (int i = 0; is_settled && i < list->groups->member_cnt; i++)
        assigned += count_assigned(&list->groups->members[i], topic);
    rd_kafka_group_list_destroy(list);
    return is_settled && assigned < (size_t)partitions;
}

/* The first message from `offset` on, or the end of the partition. */
static rd_kafka_message_t *fetch(Probe *probe, int partition, gint64 offset, GError **error)
{
    g_autoptr(rd_kafka_message_t) message = NULL;
    const char *topic = rd_kafka_topic_name(probe->topic);
    rd_kafka_queue_t *queue = rd_kafka_queue_get_partition(probe->client->handle, topic, partition);
    if (rd_kafka_consume_start(probe->topic, partition, offset) == 0) {
        message = rd_kafka_consume(probe->topic, partition, FETCH_TIMEOUT_MS);
        rd_kafka_consume_stop(probe->topic, partition);
    }
    kafka_client_retire_queue(probe->client, topic, partition, queue);
    rd_kafka_resp_err_t code = message ? message->err : RD_KAFKA_RESP_ERR__TIMED_OUT;
    if (!code || code == RD_KAFKA_RESP_ERR__PARTITION_EOF)
        return g_steal_pointer(&message);
    kafka_fail_topic(topic, code, error);
    return NULL;
}

bool probe_may_read(Probe *probe, GError **error)
{
    LOCK(probe);
    g_autoptr(rd_kafka_message_t) end = fetch(probe, 0, RD_KAFKA_OFFSET_END, error);
    return end != NULL;
}

static bool locate(Probe *probe, int partition, gint64 offset, PlaceInLog *place, GError **error)
{
    const char *topic = rd_kafka_topic_name(probe->topic);
    int partitions = 0;
    if (!kafka_count_partitions(probe->client, topic, METADATA_TIMEOUT_MS, &partitions, error))
        return false;
    *place = PLACE_BEYOND;
    if (partition >= partitions)
        return true;
    gint64 low = 0;
    gint64 high = 0;
    rd_kafka_resp_err_t code =
        kafka_find_edge(probe->client, topic, partition, RD_KAFKA_OFFSET_BEGINNING, METADATA_TIMEOUT_MS, &low);
    if (!code)
        code = kafka_find_edge(probe->client, topic, partition, RD_KAFKA_OFFSET_END, METADATA_TIMEOUT_MS, &high);
    *place = offset < low ? PLACE_DROPPED : offset < high ? PLACE_IN_LOG : PLACE_BEYOND;
    return !code || kafka_fail_topic(topic, code, error);
}

static bool find_message(Probe *probe, int partition, gint64 offset, PlaceInLog *place, rd_kafka_message_t **message,
                         GError **error)
{
    LOCK(probe);
    if (!locate(probe, partition, offset, place, error))
        return false;
    if (*place != PLACE_IN_LOG)
        return true;
    g_autoptr(rd_kafka_message_t) found = fetch(probe, partition, offset, error);
    if (!found)
        return false;
    if (found->err || found->offset != offset)
        return locate(probe, partition, offset, place, error);
    *message = g_steal_pointer(&found);
    return true;
}

bool probe_message_at(Probe *probe, int partition, gint64 offset, rd_kafka_message_t **message, GError **error)
{
    *message = NULL;
    return find_message(probe, partition, offset, &(PlaceInLog){PLACE_IN_LOG}, message, error);
}

char *probe_digest_at(Probe *probe, int partition, gint64 offset, PlaceInLog *place, GError **error)
{
    g_autoptr(rd_kafka_message_t) found = NULL;
    if (!find_message(probe, partition, offset, place, &found, error))
        return NULL;
    if (!found)
        return g_strdup("");
    Message message = kafka_message(found, NULL);
    return message_digest(&message);
}
