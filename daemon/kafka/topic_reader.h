/* Reads whole topics from given offsets, in no consumer group. */
#pragma once

#include "kafka/client.h"

typedef struct TopicReader TopicReader;

/* It waits up to `patience_ms` for each answer of a broker, and then fails with ERROR_UNAVAILABLE. */
TopicReader *topic_reader_new(const KafkaSettings *settings, int patience_ms, GError **error);
void topic_reader_free(TopicReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TopicReader, topic_reader_free)

/* A new list of the topic's partitions in order, each with its RD_KAFKA_OFFSET_BEGINNING or _END as of now. */
rd_kafka_topic_partition_list_t *topic_reader_locate(TopicReader *reader, const char *topic, gint64 edge,
                                                     GError **error);

/* Begins to read at the places in such a list. */
bool topic_reader_follow(TopicReader *reader, const rd_kafka_topic_partition_list_t *places, GError **error);

/* A message, the end of a partition or a complaint; or NULL if nothing comes in time. */
rd_kafka_message_t *topic_reader_next(TopicReader *reader, int timeout_ms);
