/* Reads whole topics from given offsets, in no consumer group. */
#pragma once

#include "kafka/client.h"

typedef struct TopicReader TopicReader;

/* It waits up to `patience_ms` for each answer of a broker, and then fails with ERROR_UNAVAILABLE. */
TopicReader *topic_reader_new(const KafkaSettings *settings, int patience_ms, GError **error);
void topic_reader_free(TopicReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TopicReader, topic_reader_free)

/* A new list of the topic's partitions in order, each with its offset as kafka_find_edges gives it. */
rd_kafka_topic_partition_list_t *topic_reader_locate(TopicReader *reader, const char *topic, gint64 edge,
                                                     GError **error);

/* Begins to read at the places in such a list. */
bool topic_reader_follow(TopicReader *reader, const rd_kafka_topic_partition_list_t *places, GError **error);

/* A message, the end of a partition or a complaint; or NULL if nothing comes in time. */
rd_kafka_message_t *topic_reader_next(TopicReader *reader, int timeout_ms);

/* Reads from `places` up to `ends`, two such lists, and moves `places` on. It stops when `visit` fails. */
typedef bool (*MessageVisitor)(const rd_kafka_message_t *message, void *data, GError **error);
bool topic_reader_each(TopicReader *reader, rd_kafka_topic_partition_list_t *places,
                       const rd_kafka_topic_partition_list_t *ends, const Deadline *deadline, MessageVisitor visit,
                       void *data, GError **error);

/* After a failure: what a broker said against the topic, if anything. */
rd_kafka_resp_err_t topic_reader_refusal(const TopicReader *reader);
