#include "kafka/probe.h"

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

Probe *probe_new(const KafkaSettings *settings, GError **error)
{
    KafkaClient *client = kafka_client_new(settings, KAFKA_PROBE, (KafkaCallbacks){0}, error);
    if (!client)
        return NULL;
    Probe *probe = g_new0(Probe, 1);
    g_mutex_init(&probe->mutex);
    probe->client = client;
    probe->topic = rd_kafka_topic_new(client->handle, settings->tickets_topic, NULL);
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

static int count_assigned(const rd_kafka_ConsumerGroupDescription_t *group, const char *topic)
{
    int count = 0;
    for (size_t i = 0; i < rd_kafka_ConsumerGroupDescription_member_count(group); i++) {
        const rd_kafka_MemberDescription_t *member = rd_kafka_ConsumerGroupDescription_member(group, i);
        const rd_kafka_topic_partition_list_t *partitions =
            rd_kafka_MemberAssignment_partitions(rd_kafka_MemberDescription_assignment(member));
        for (int j = 0; partitions && j < partitions->cnt; j++)
            count += g_str_equal(partitions->elems[j].topic, topic);
    }
    return count;
}

static rd_kafka_event_t *describe_group(rd_kafka_t *handle, const char *group)
{
    g_autoptr(rd_kafka_queue_t) queue = rd_kafka_queue_new(handle);
    rd_kafka_AdminOptions_t *options = rd_kafka_AdminOptions_new(handle, RD_KAFKA_ADMIN_OP_DESCRIBECONSUMERGROUPS);
    char reason[128];
    rd_kafka_AdminOptions_set_request_timeout(options, METADATA_TIMEOUT_MS, reason, sizeof reason);
    rd_kafka_DescribeConsumerGroups(handle, &group, 1, options, queue);
    rd_kafka_AdminOptions_destroy(options);
    return rd_kafka_queue_poll(queue, FETCH_TIMEOUT_MS);
}

bool probe_finds_unassigned(Probe *probe, const char *group)
{
    LOCK(probe);
    const char *topic = rd_kafka_topic_name(probe->topic);
    int partitions = 0;
    if (!kafka_count_partitions(probe->client, topic, METADATA_TIMEOUT_MS, &partitions, NULL))
        return false;
    g_autoptr(rd_kafka_event_t) answer = describe_group(probe->client->handle, group);
    if (!answer || rd_kafka_event_error(answer))
        return false;
    size_t count = 0;
    const rd_kafka_ConsumerGroupDescription_t **groups =
        rd_kafka_DescribeConsumerGroups_result_groups(rd_kafka_event_DescribeConsumerGroups_result(answer), &count);
    return count == 1 && !rd_kafka_ConsumerGroupDescription_error(groups[0]) &&
           rd_kafka_ConsumerGroupDescription_state(groups[0]) == RD_KAFKA_CONSUMER_GROUP_STATE_STABLE &&
           count_assigned(groups[0], topic) < partitions;
}

/* The first message from `offset` on, or the end of the partition. */
static rd_kafka_message_t *fetch(Probe *probe, int partition, gint64 offset, GError **error)
{
    g_autoptr(rd_kafka_message_t) message = NULL;
    if (rd_kafka_consume_start(probe->topic, partition, offset) == 0) {
        message = rd_kafka_consume(probe->topic, partition, FETCH_TIMEOUT_MS);
        rd_kafka_consume_stop(probe->topic, partition);
    }
    rd_kafka_resp_err_t code = message ? message->err : RD_KAFKA_RESP_ERR__TIMED_OUT;
    if (!code || code == RD_KAFKA_RESP_ERR__PARTITION_EOF)
        return g_steal_pointer(&message);
    kafka_fail_topic(rd_kafka_topic_name(probe->topic), code, error);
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
