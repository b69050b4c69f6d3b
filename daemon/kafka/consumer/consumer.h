/* The daemon's place in the consumer group: takes and gives up partitions, and commits their offsets. For the main
 * loop's thread.
 *
 * Each partition has a queue of its own, which is simply left unread while its window is full. Nothing is ever paused,
 * and the group is served however long tickets take. */
#pragma once

#include "kafka/kafka_monitor.h"
#include "service/scheduler.h"

typedef struct Consumer Consumer;

/* Subscribes, without waiting for a broker. It sends state->main_wakeup when there is something to do. */
Consumer *consumer_new(DaemonState *state, Scheduler *scheduler, KafkaMonitor *monitor, GError **error);

/* Commits the offsets and leaves the group, waiting a few seconds at most. */
void consumer_free(Consumer *consumer);

/* Commits offsets, serves the group and reads what there is room for. Waits only for the offsets of new partitions. */
void consumer_turn(Consumer *consumer);

/* Whether the group has ever given it its share of the partitions, which may be none, and it could read them. */
bool consumer_has_joined(const Consumer *consumer);

/* Sets the lag metric. */
void consumer_measure(Consumer *consumer);
