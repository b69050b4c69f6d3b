#include "kafka/client.h"

#include "base/log.h"
#include "base/system/bounded.h"

enum {
    REASON_SIZE = 512,
    SESSION_TIMEOUT_MS = 10 * 1000,
    DESTROY_MS = 3000,
};

#define BATCHING (1U << KAFKA_PRODUCER)
#define SINGLE (1U << KAFKA_SINGLE_PRODUCER)
#define BULK (1U << KAFKA_BULK_PRODUCER)
#define HASTY (1U << KAFKA_HASTY_PRODUCER)
#define MEMBER (1U << KAFKA_MEMBER)
#define READER (1U << KAFKA_READER)
#define PROBE (1U << KAFKA_PROBE)
#define PRODUCER (BATCHING | SINGLE | BULK | HASTY)
#define CONSUMER (MEMBER | READER | PROBE)
#define EVERY (PRODUCER | CONSUMER)

typedef struct {
    unsigned roles;
    const char *name;
    const char *value;
} Property;

/* kafka.properties may replace these. */
static const Property PREFERRED[] = {
    {EVERY, "client.id", "accession"},
    {EVERY, "log_level", "4"},
    {EVERY, "allow.auto.create.topics", "false"},
    {EVERY, "socket.nagle.disable", "true"},
    {EVERY, "socket.keepalive.enable", "true"},
    {EVERY, "reconnect.backoff.max.ms", "2000"},
    {EVERY, "topic.metadata.refresh.interval.ms", "10000"}, /* how soon a new topic or partition is seen */
    {PRODUCER, "partitioner", "murmur2_random"},            /* as Java's producers do */
    {PRODUCER, "linger.ms", "0"},
    {PRODUCER, "message.timeout.ms", "30000"},
    {PRODUCER, "message.max.bytes", "100000000"}, /* the broker is the judge */
    {BULK, "linger.ms", "5"},
    {BULK, "batch.size", "16384"},                               /* a topic's max.message.bytes bounds the batch */
    {BULK | HASTY, "topic.metadata.propagation.max.ms", "2000"}, /* before a topic counts as missing */
    {MEMBER, "heartbeat.interval.ms", "1000"},
    {MEMBER, "auto.commit.interval.ms", "1000"},
    /* Read-ahead for each partition. A full queue stops fetching for a second, so it must hold more work than that. */
    {MEMBER, "queued.min.messages", "10000"},
    {MEMBER, "queued.max.messages.kbytes", "4096"},
    /* A message that cannot be fetched could not be answered, and would block its partition. */
    {CONSUMER, "receive.message.max.bytes", "2147483647"},
    {READER, "fetch.wait.max.ms", "100"},
};

/* The guarantees rest on these. */
static const Property REQUIRED[] = {
    {BATCHING | BULK, "enable.idempotence", "true"},
    {PRODUCER, "acks", "all"},
    {SINGLE, "batch.num.messages", "1"},
    {HASTY, "max.in.flight.requests.per.connection", "1"},
    {HASTY, "message.timeout.ms", "5000"},
    {HASTY, "queue.buffering.max.kbytes", "8192"},
    {CONSUMER, "enable.auto.commit", "false"},
    {CONSUMER, "enable.auto.offset.store", "false"},
    {CONSUMER, "auto.offset.reset", "earliest"},
    {CONSUMER, "enable.partition.eof", "true"},
    {MEMBER, "partition.assignment.strategy", "range,roundrobin"}, /* cooperative-sticky can hang in librdkafka 2.0 */
    /* A broker sends one batch whatever its size. The fetch that follows it holds up the next request while it waits.
     */
    {PROBE, "fetch.message.max.bytes", "1024"},
    {PROBE, "fetch.min.bytes", "1"},
    {PROBE, "fetch.wait.max.ms", "2"},
};

/* librdkafka repeats these for as long as an outage lasts, or for properties meant for another role; or the daemon
 * says it better. */
static const char *const UNLOGGED_FACILITIES[] = {"FAIL",   "ERROR",  "CONFWARN",   "REQTMOUT",
                                                  "GETPID", "OFFSET", "COMMITFAIL", NULL};

static void on_log(G_GNUC_UNUSED const rd_kafka_t *handle, G_GNUC_UNUSED int level, const char *facility,
                   const char *text)
{
    if (!g_strv_contains(UNLOGGED_FACILITIES, facility))
        log_write(LOG_LEVEL_INFO, NULL, "librdkafka: %s: %s", facility, text);
}

static void on_error(G_GNUC_UNUSED rd_kafka_t *handle, int code, const char *reason, void *data)
{
    KafkaClient *client = data;
    if (code == RD_KAFKA_RESP_ERR__ALL_BROKERS_DOWN && client->complaint)
        return;
    g_free(client->complaint);
    client->complaint = g_strdup(reason);
}

static void on_delivery(G_GNUC_UNUSED rd_kafka_t *handle, const rd_kafka_message_t *message, void *data)
{
    const KafkaClient *client = data;
    client->callbacks.delivered(message, client->callbacks.data);
}

static void on_rebalance(G_GNUC_UNUSED rd_kafka_t *handle, rd_kafka_resp_err_t change,
                         rd_kafka_topic_partition_list_t *partitions, void *data)
{
    const KafkaClient *client = data;
    client->callbacks.rebalanced(change, partitions, client->callbacks.data);
}

static bool set(rd_kafka_conf_t *conf, const char *name, const char *value, GError **error)
{
    char reason[REASON_SIZE];
    if (rd_kafka_conf_set(conf, name, value, reason, sizeof reason) != RD_KAFKA_CONF_OK)
        return error_set(error, ERROR_USAGE, "kafka.properties: %s", reason);
    return true;
}

static bool set_table(rd_kafka_conf_t *conf, const Property *table, size_t count, KafkaRole role, GError **error)
{
    for (size_t i = 0; i < count; i++)
        if ((table[i].roles & 1U << role) && !set(conf, table[i].name, table[i].value, error))
            return false;
    return true;
}

static bool set_operators_own(rd_kafka_conf_t *conf, GHashTable *properties, GError **error)
{
    GHashTableIter each;
    void *name = NULL;
    void *value = NULL;
    g_hash_table_iter_init(&each, properties);
    while (g_hash_table_iter_next(&each, &name, &value))
        if (!set(conf, name, value, error))
            return false;
    return true;
}

/* The session timeout is how long a dead daemon's partitions lie idle. It may not exceed the poll interval. */
static bool set_session_timeout(rd_kafka_conf_t *conf, const KafkaSettings *settings, GError **error)
{
    const char *interval = g_hash_table_lookup(settings->properties, "max.poll.interval.ms");
    gint64 longest = interval ? g_ascii_strtoll(interval, NULL, 10) : SESSION_TIMEOUT_MS;
    g_autofree char *timeout = g_strdup_printf("%d", (int)CLAMP(longest, 1, SESSION_TIMEOUT_MS));
    return set(conf, "session.timeout.ms", timeout, error);
}

static bool configure(rd_kafka_conf_t *conf, const KafkaSettings *settings, KafkaRole role, GError **error)
{
    return set(conf, "bootstrap.servers", settings->brokers, error) &&
           set_table(conf, PREFERRED, G_N_ELEMENTS(PREFERRED), role, error) &&
           (role != KAFKA_MEMBER || set(conf, "group.id", settings->group, error)) &&
           set_session_timeout(conf, settings, error) && set_operators_own(conf, settings->properties, error) &&
           set_table(conf, REQUIRED, G_N_ELEMENTS(REQUIRED), role, error);
}

/* Empties the queue by forwarding it to a scratch queue. Reading it could deadlock: freeing the last entry may destroy
 * the partition, which locks the queue that is being read. */
static void empty_queue(const KafkaClient *client, rd_kafka_queue_t *queue)
{
    g_autoptr(rd_kafka_queue_t) waste = rd_kafka_queue_new(client->handle);
    rd_kafka_queue_forward(queue, waste);
    rd_kafka_queue_forward(queue, NULL);
}

static void empty_retired_queue(G_GNUC_UNUSED void *name, void *queue, void *client)
{
    empty_queue(client, queue);
}

void kafka_client_retire_queue(KafkaClient *client, const char *topic, int partition, rd_kafka_queue_t *queue)
{
    if (!queue)
        return;
    char *name = g_strdup_printf("%s %d", topic, partition);
    rd_kafka_queue_t *earlier = g_hash_table_lookup(client->retired, name);
    if (earlier)
        empty_queue(client, earlier);
    empty_queue(client, queue);
    g_hash_table_insert(client->retired, name, queue);
}

KafkaClient *kafka_client_new(const KafkaSettings *settings, KafkaRole role, KafkaCallbacks callbacks, GError **error)
{
    g_autoptr(KafkaClient) client = g_new0(KafkaClient, 1);
    client->callbacks = callbacks;
    client->retired = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)rd_kafka_queue_destroy);

    rd_kafka_conf_t *conf = rd_kafka_conf_new();
    rd_kafka_conf_set_opaque(conf, client);
    rd_kafka_conf_set_log_cb(conf, on_log);
    rd_kafka_conf_set_error_cb(conf, on_error);
    if (callbacks.delivered)
        rd_kafka_conf_set_dr_msg_cb(conf, on_delivery);
    if (callbacks.rebalanced)
        rd_kafka_conf_set_rebalance_cb(conf, on_rebalance);

    if (configure(conf, settings, role, error)) {
        char reason[REASON_SIZE];
        rd_kafka_type_t type = (1U << role & PRODUCER) ? RD_KAFKA_PRODUCER : RD_KAFKA_CONSUMER;
        client->handle = rd_kafka_new(type, conf, reason, sizeof reason);
        if (client->handle)
            return g_steal_pointer(&client);
        error_set(error, ERROR_USAGE, "kafka.properties: %s", reason);
    }
    rd_kafka_conf_destroy(conf);
    return NULL;
}

static void destroy(void *data)
{
    KafkaClient *client = data;
    g_hash_table_foreach(client->retired, empty_retired_queue, client);
    g_hash_table_unref(client->retired);
    if (client->handle)
        rd_kafka_destroy_flags(client->handle, RD_KAFKA_DESTROY_F_NO_CONSUMER_CLOSE);
    g_free(client->complaint);
    g_free(client);
}

void kafka_client_free(KafkaClient *client)
{
    /* A thread of librdkafka's may be stuck, say in the look-up of a host name. */
    g_autofree char *name = client && client->handle ? g_strdup(rd_kafka_name(client->handle)) : NULL;
    if (client && !bounded_call(destroy, client, DESTROY_MS))
        log_write(LOG_LEVEL_INFO, NULL, "Not waiting for a Kafka client that does not close: %s", name);
}

bool kafka_count_partitions(KafkaClient *client, const char *topic, int timeout_ms, int *count, GError **error)
{
    g_autoptr(rd_kafka_topic_t) handle = rd_kafka_topic_new(client->handle, topic, NULL);
    if (!handle)
        return error_set(error, ERROR_USAGE, "\"%s\" cannot be the name of a topic", topic);

    const rd_kafka_metadata_t *metadata = NULL;
    rd_kafka_resp_err_t code = rd_kafka_metadata(client->handle, false, handle, &metadata, timeout_ms);
    rd_kafka_poll(client->handle, 0);
    if (code)
        return error_set(error, ERROR_UNAVAILABLE, "No Kafka broker answers: %s",
                         client->complaint ? client->complaint : rd_kafka_err2str(code));
    g_clear_pointer(&client->complaint, g_free);
    code = metadata->topic_cnt == 1 ? metadata->topics[0].err : RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART;
    client->refusal = code;
    *count = code ? 0 : metadata->topics[0].partition_cnt;
    rd_kafka_metadata_destroy(metadata);
    return !code || kafka_fail_topic(topic, code, error);
}

rd_kafka_resp_err_t kafka_find_edges(KafkaClient *client, rd_kafka_topic_partition_list_t *places, gint64 edge,
                                     int timeout_ms)
{
    for (int i = 0; i < places->cnt; i++)
        places->elems[i].offset = edge;
    rd_kafka_resp_err_t code = rd_kafka_offsets_for_times(client->handle, places, timeout_ms);
    for (int i = 0; i < places->cnt && !code; i++)
        code = places->elems[i].err;
    return code;
}

rd_kafka_resp_err_t kafka_find_edge(KafkaClient *client, const char *topic, int partition, gint64 edge, int timeout_ms,
                                    gint64 *offset)
{
    g_autoptr(rd_kafka_topic_partition_list_t) places = rd_kafka_topic_partition_list_new(1);
    rd_kafka_topic_partition_list_add(places, topic, partition);
    rd_kafka_resp_err_t code = kafka_find_edges(client, places, edge, timeout_ms);
    *offset = places->elems[0].offset;
    return code;
}

bool kafka_fail_topic(const char *topic, rd_kafka_resp_err_t code, GError **error)
{
    if (code == RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART || code == RD_KAFKA_RESP_ERR__UNKNOWN_TOPIC ||
        code == RD_KAFKA_RESP_ERR__UNKNOWN_PARTITION)
        return error_set(error, ERROR_UNAVAILABLE,
                         "The topic %s does not exist; `accession doctor --create-topics` makes it", topic);
    return error_set(error, ERROR_UNAVAILABLE, "The topic %s cannot be used: %s%s", topic, rd_kafka_err2str(code),
                     code == RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED ? ". " KAFKA_RIGHTS : "");
}

void kafka_warn_of_refusal(const rd_kafka_topic_t *topic, rd_kafka_resp_err_t code, const char *consequence,
                           gint64 *next_at)
{
    gint64 now = g_get_monotonic_time();
    /* An outage is reported by others, once. */
    if (code == RD_KAFKA_RESP_ERR__MSG_TIMED_OUT || now < *next_at)
        return;
    *next_at = now + G_TIME_SPAN_HOUR;
    g_autoptr(GError) trouble = NULL;
    kafka_fail_topic(rd_kafka_topic_name(topic), code, &trouble);
    log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"DEPENDENCY", "kafka"}), "%s %s", consequence, trouble->message);
}

Message kafka_message(const rd_kafka_message_t *received, const char *topic)
{
    return (Message){
        .value = received->payload,
        .size = received->len,
        .key = received->key,
        .key_size = received->key_len,
        .topic = topic,
        .partition = received->partition,
        .offset = received->offset,
        .timestamp = rd_kafka_message_timestamp(received, NULL),
    };
}

void kafka_queue_wakes(rd_kafka_queue_t *queue, int wakeup)
{
    const guint64 one = 1;
    rd_kafka_queue_io_event_enable(queue, wakeup, &one, sizeof one);
}
