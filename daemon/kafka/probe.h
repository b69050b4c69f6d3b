/* Asks the brokers about one topic, apart from the consumer group. For any thread. */
#pragma once

#include "kafka/client.h"

typedef struct Probe Probe;

Probe *probe_new(const KafkaSettings *settings, const char *topic, GError **error);
void probe_free(Probe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Probe, probe_free)

/* Fails with ERROR_UNAVAILABLE, as the others do, if no broker answers or the topic cannot be used. */
bool probe_topic_exists(Probe *probe, const char *topic, GError **error);

/* Fails if this user may not read the topic. */
bool probe_may_read(Probe *probe, GError **error);

/* Whether the group has settled with partitions of the topic that no member reads. False if that cannot be told. */
bool probe_finds_unassigned(Probe *probe, const char *group);

typedef enum {
    PLACE_DROPPED, /* by retention */
    PLACE_IN_LOG,
    PLACE_BEYOND, /* the end of the log, or the partitions that there are */
} PlaceInLog;

/* Sets *message to the message there, which must be destroyed before the Probe; or to NULL if there is none. */
bool probe_message_at(Probe *probe, int partition, gint64 offset, rd_kafka_message_t **message, GError **error);

/* A new string: the message_digest of the message there, or "" if there is none. */
char *probe_digest_at(Probe *probe, int partition, gint64 offset, PlaceInLog *place, GError **error);
