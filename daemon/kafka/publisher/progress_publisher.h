/* Sends to the progress topic, through a producer of its own. What Kafka does not take soon is dropped. */
#pragma once

#include "kafka/client.h"

typedef struct ProgressPublisher ProgressPublisher;

ProgressPublisher *progress_publisher_new(const KafkaSettings *settings, GError **error);
void progress_publisher_free(ProgressPublisher *publisher);

/* Never waits. For any thread. */
void progress_publisher_send(ProgressPublisher *publisher, const json_t *progress);

/* Says in the log, now and then, why messages are lost. Returns whether any are on their way. For one thread. */
bool progress_publisher_poll(ProgressPublisher *publisher);
