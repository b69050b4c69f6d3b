#include "cli/doctor/kafka.h"

#include "kafka/probe.h"

#include <string.h>

typedef const rd_kafka_metadata_t Metadata;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Metadata, rd_kafka_metadata_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(rd_kafka_NewTopic_t, rd_kafka_NewTopic_destroy)

enum {
    FIRST_WAIT_MS = 2 * 1000,
    PATIENCE_MS = 15 * 1000,
    REASON_SIZE = 512,
    BROKERS_DEFAULT = -1,
    FIRST_LIBRDKAFKA_WITH_SOUND_SCRAM = 0x02060100,
};

/* With the setting that it gets if it is created, or none. */
typedef struct {
    const char *name;
    const char *setting;
    const char *value;
} NeededTopic;

/* By a word in librdkafka's complaint; the first that fits. */
static const struct {
    const char *symptom;
    const char *advice;
} advice_table[] = {
    {"certificate verify failed", "Name the brokers' certificate authority as ssl.ca.location in kafka.properties."},
    {"SASL", "Check sasl.mechanism, sasl.username and sasl.password in kafka.properties."},
    {"Failed to resolve", "Check the host names in kafka.brokers."},
    {"Connection refused", "Check that the brokers run, and that kafka.brokers has their hosts and ports."},
    {"", "Check kafka.brokers, and that security.protocol in kafka.properties is what that listener speaks."},
};

static const char *advice_for(const char *complaint)
{
    size_t i = 0;
    while (!strstr(complaint, advice_table[i].symptom))
        i++;
    return advice_table[i].advice;
}

static void check_scram(const KafkaSettings *settings, json_t *findings)
{
    const char *mechanism = g_hash_table_lookup(settings->properties, "sasl.mechanism");
    if (!mechanism)
        mechanism = g_hash_table_lookup(settings->properties, "sasl.mechanisms");
    if (mechanism && g_str_has_prefix(mechanism, "SCRAM") && rd_kafka_version() < FIRST_LIBRDKAFKA_WITH_SOUND_SCRAM)
        findings_add(findings, "brokers", FINDING_WARNING,
                     "Use PLAIN over TLS or a client certificate, or install librdkafka 2.6.1 or later.",
                     "Kafka 4 refuses SCRAM from librdkafka %s, even with the right password", rd_kafka_version_str());
}

/* Asks for all topics, since asking for one by name may make the broker create it. */
static Metadata *ask_for_metadata(KafkaClient *client, json_t *findings)
{
    Metadata *metadata = NULL;
    rd_kafka_resp_err_t code = rd_kafka_metadata(client->handle, true, NULL, &metadata, FIRST_WAIT_MS);
    rd_kafka_poll(client->handle, 0);
    if (code && !client->complaint) {
        code = rd_kafka_metadata(client->handle, true, NULL, &metadata, PATIENCE_MS);
        rd_kafka_poll(client->handle, 0);
    }
    if (!code)
        return metadata;
    const char *complaint = client->complaint ? client->complaint : rd_kafka_err2str(code);
    findings_add(findings, "brokers", FINDING_FAULT, advice_for(complaint), "None answers: %s", complaint);
    return NULL;
}

static const rd_kafka_metadata_topic_t *find_topic(Metadata *metadata, const char *name)
{
    for (int i = 0; i < metadata->topic_cnt; i++)
        if (g_str_equal(metadata->topics[i].topic, name))
            return &metadata->topics[i];
    return NULL;
}

/* Returns NULL, or why it could not be done. */
static char *create_topic(KafkaClient *client, const NeededTopic *needed, int partitions)
{
    char reason[REASON_SIZE];
    g_autoptr(rd_kafka_NewTopic_t) topic =
        rd_kafka_NewTopic_new(needed->name, partitions, BROKERS_DEFAULT, reason, sizeof reason);
    if (!topic)
        return g_strdup(reason);
    if (needed->setting)
        rd_kafka_NewTopic_set_config(topic, needed->setting, needed->value);
    g_autoptr(rd_kafka_queue_t) queue = rd_kafka_queue_new(client->handle);
    rd_kafka_CreateTopics(client->handle, &topic, 1, NULL, queue);
    g_autoptr(rd_kafka_event_t) answer = rd_kafka_queue_poll(queue, PATIENCE_MS);
    if (!answer)
        return g_strdup("the controller did not answer");
    if (rd_kafka_event_error(answer))
        return g_strdup(rd_kafka_event_error_string(answer));

    size_t count = 0;
    const rd_kafka_topic_result_t **results =
        rd_kafka_CreateTopics_result_topics(rd_kafka_event_CreateTopics_result(answer), &count);
    rd_kafka_resp_err_t code = count == 1 ? rd_kafka_topic_result_error(results[0]) : RD_KAFKA_RESP_ERR__BAD_MSG;
    if (!code || code == RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS)
        return NULL;
    return g_strdup(rd_kafka_err2str(code));
}

static void check_missing_topic(KafkaClient *client, const NeededTopic *needed, TopicWishes wishes, json_t *findings)
{
    const char *name = needed->name;
    if (!wishes.create) {
        findings_add(findings, "topics", FINDING_FAULT,
                     "Run `accession doctor --create-topics`, or have the cluster's administrator grant access.",
                     "%s does not exist, or this user may not see it", name);
        return;
    }
    g_autofree char *failure = create_topic(client, needed, wishes.partitions);
    if (failure)
        findings_add(findings, "topics", FINDING_FAULT, "Ask the cluster's administrator to create it.",
                     "%s could not be created: %s", name, failure);
    else
        findings_add(findings, "topics", FINDING_OK, NULL, "%s was created; partitions: %d", name, wishes.partitions);
}

/* A topic that was made a moment ago is listed before its leader knows of it. */
static rd_kafka_resp_err_t reach_leader(KafkaClient *client, const char *topic)
{
    Deadline deadline = {.until = g_get_monotonic_time() + PATIENCE_MS * G_TIME_SPAN_MILLISECOND};
    gint64 end = 0;
    rd_kafka_resp_err_t code = RD_KAFKA_RESP_ERR_NO_ERROR;
    do
        code = kafka_find_edge(client, topic, 0, RD_KAFKA_OFFSET_END, PATIENCE_MS, &end);
    while (code == RD_KAFKA_RESP_ERR_NOT_LEADER_FOR_PARTITION && deadline_sleep(&deadline, PATIENCE_MS / 50, NULL));
    return code;
}

/* Also talks to a leader: the first broker may answer and yet advertise addresses that cannot be reached from here. */
static bool check_topic(KafkaClient *client, const rd_kafka_metadata_topic_t *topic, json_t *findings)
{
    rd_kafka_resp_err_t code = topic->err;
    for (int i = 0; i < topic->partition_cnt && !code; i++)
        if (topic->partitions[i].leader < 0)
            code = RD_KAFKA_RESP_ERR_LEADER_NOT_AVAILABLE;
    if (!code)
        code = reach_leader(client, topic->topic);
    if (code)
        findings_add(findings, "topics", FINDING_FAULT,
                     "Check that every broker runs, and that its advertised.listeners can be reached from here.",
                     "%s cannot be used: %s", topic->topic, rd_kafka_err2str(code));
    else
        findings_add(findings, "topics", FINDING_OK, NULL, "%s; partitions: %d", topic->topic, topic->partition_cnt);
    return !code;
}

static void check_reading(const KafkaSettings *settings, const char *topic, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Probe) probe = probe_new(settings, topic, &error);
    if (!probe || !probe_may_read(probe, &error))
        findings_add(findings, "topics", FINDING_FAULT, NULL, "%s", error->message);
}

void doctor_check_kafka(const KafkaSettings *settings, TopicWishes wishes, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(KafkaClient) client = kafka_client_new(settings, KAFKA_PRODUCER, (KafkaCallbacks){0}, &error);
    if (!client) {
        findings_add(findings, "brokers", FINDING_FAULT, "Fix or remove that property.", "%s", error->message);
        return;
    }
    g_autoptr(Metadata) metadata = ask_for_metadata(client, findings);
    if (!metadata) {
        check_scram(settings, findings);
        return;
    }
    findings_add(findings, "brokers", FINDING_OK, NULL, "%d, reached through %s", metadata->broker_cnt,
                 settings->brokers);

    const NeededTopic topics[] = {
        {settings->tickets_topic},
        {settings->results_topic},
        {settings->errors_topic},
        {settings->progress_topic, "retention.ms", "86400000"},
        {settings->changes_topic, "cleanup.policy", "compact"},
    };
    for (const NeededTopic *needed = topics; needed < topics + G_N_ELEMENTS(topics); needed++) {
        const rd_kafka_metadata_topic_t *topic = find_topic(metadata, needed->name);
        if (!topic && *needed->name)
            check_missing_topic(client, needed, wishes, findings);
        else if (topic && check_topic(client, topic, findings) &&
                 (needed->name == settings->tickets_topic || needed->name == settings->changes_topic))
            check_reading(settings, needed->name, findings);
    }
}
