/* Kafka clients, made from the settings. */
#pragma once

#include "settings/settings.h"

#include <librdkafka/rdkafka.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(rd_kafka_event_t, rd_kafka_event_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(rd_kafka_headers_t, rd_kafka_headers_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(rd_kafka_message_t, rd_kafka_message_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(rd_kafka_queue_t, rd_kafka_queue_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(rd_kafka_topic_t, rd_kafka_topic_destroy)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(rd_kafka_topic_partition_list_t, rd_kafka_topic_partition_list_destroy)

#define KAFKA_RIGHTS \
    "Grant this user READ on the tickets topic, the changes topic and the group, and WRITE on all topics but tickets"

typedef enum {
    KAFKA_PRODUCER,        /* also for metadata and admin requests */
    KAFKA_SINGLE_PRODUCER, /* sends each message by itself, so that a refusal is about that one */
    KAFKA_BULK_PRODUCER,   /* for many small messages that keep their order */
    KAFKA_HASTY_PRODUCER,  /* for messages that are of no use when late */
    KAFKA_MEMBER,          /* of the daemons' consumer group */
    KAFKA_READER,          /* a consumer outside any group */
    KAFKA_PROBE,           /* the same, for one message at a time */
} KafkaRole;

/* They run in the thread that polls the client, and get `data`. Each may be NULL. */
typedef struct {
    void (*delivered)(const rd_kafka_message_t *message, void *data);
    void (*rebalanced)(rd_kafka_resp_err_t change, rd_kafka_topic_partition_list_t *partitions, void *data);
    void *data;
} KafkaCallbacks;

typedef struct {
    rd_kafka_t *handle;
    KafkaCallbacks callbacks;
    char *complaint; /* the last thing that a poll heard against a broker, such as a refused password; or NULL */
    rd_kafka_resp_err_t refusal; /* what a broker last said against a topic */
    GHashTable *retired;         /* the last queue of each partition that it has read, by "topic partition" */
} KafkaClient;

/* Does not wait for a broker. A property that librdkafka refuses is ERROR_USAGE. */
KafkaClient *kafka_client_new(const KafkaSettings *settings, KafkaRole role, KafkaCallbacks callbacks, GError **error);

/* Waits a few seconds at most. */
void kafka_client_free(KafkaClient *client);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(KafkaClient, kafka_client_free)

/* Takes the queue of a partition that is no longer read, or NULL, and empties it before the client closes. What
 * librdkafka leaves there refers to the partition, so if its topic was deleted, the client would wait for it for ever.
 */
void kafka_client_retire_queue(KafkaClient *client, const char *topic, int partition, rd_kafka_queue_t *queue);

/* Asks a broker; not for a KAFKA_MEMBER. Fails with ERROR_UNAVAILABLE, saying why, if none answers in time or the
 * topic cannot be used. */
bool kafka_count_partitions(KafkaClient *client, const char *topic, int timeout_ms, int *count, GError **error);

/* Sets the offset of each of `places` to its partition's `edge`, RD_KAFKA_OFFSET_BEGINNING or RD_KAFKA_OFFSET_END; or,
 * for a time in Unix milliseconds, to its first message since, or to RD_KAFKA_OFFSET_END if there is none.
 * Unlike rd_kafka_query_watermark_offsets of librdkafka 2.0, it keeps to its time when a connection goes silent. */
rd_kafka_resp_err_t kafka_find_edges(KafkaClient *client, rd_kafka_topic_partition_list_t *places, gint64 edge,
                                     int timeout_ms);

/* The same for one partition. */
rd_kafka_resp_err_t kafka_find_edge(KafkaClient *client, const char *topic, int partition, gint64 edge, int timeout_ms,
                                    gint64 *offset);

/* Sets ERROR_UNAVAILABLE for a broker's answer about a topic, and returns false. */
bool kafka_fail_topic(const char *topic, rd_kafka_resp_err_t code, GError **error);

/* Logs that a topic which tickets do not wait for refused a message, at most once an hour; `next_at` starts as 0.
 * `consequence` is a sentence. */
void kafka_warn_of_refusal(const rd_kafka_topic_t *topic, rd_kafka_resp_err_t code, const char *consequence,
                           gint64 *next_at);

/* Borrows from `received`. */
Message kafka_message(const rd_kafka_message_t *received, const char *topic);

/* Has the eventfd `wakeup` written when `queue` stops being empty; -1 ends that. */
void kafka_queue_wakes(rd_kafka_queue_t *queue, int wakeup);
