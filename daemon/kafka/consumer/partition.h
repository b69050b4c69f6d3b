/* Reads one assigned partition into the scheduler, and sees to it that no message is passed over in silence.
 * For the main loop's thread. */
#pragma once

#include "kafka/kafka_monitor.h"
#include "service/scheduler.h"

/* What the partitions of the tickets topic have in common. */
typedef struct {
    DaemonState *state;
    Scheduler *scheduler;
    KafkaMonitor *monitor;
    KafkaClient *client;
    const char *name;
    guint64 checks;     /* how many have been asked for */
    gint64 replaced_at; /* when the journal last said that the log was replaced */
} TicketsTopic;

typedef struct Partition Partition;

/* Call this before rd_kafka_assign, or the partition's first messages would go to the group's queue. */
Partition *partition_new(TicketsTopic *topic, int number, Bookmark committed);

/* After the assignment is taken back. */
void partition_free(Partition *partition);

/* Reads as many messages as the scheduler has room for, and never waits. Call scheduler_release after this function,
 * and after partition_hear. */
void partition_turn(Partition *partition);

/* Takes the result of a check, unless it is for another. */
void partition_hear(Partition *partition, const BookmarkCheck *check);

/* Whether a broker has let it fetch. */
bool partition_has_been_read(const Partition *partition);

/* Adds the offset up to which all is answered to `offsets`, unless the group has it. */
void partition_offer_offset(const Partition *partition, rd_kafka_topic_partition_list_t *offsets);

/* Records the partition's entry in `offsets` as committed, once the group has accepted it. */
void partition_note_committed(Partition *partition, const rd_kafka_topic_partition_list_t *offsets);

/* Sets its lag metric. */
void partition_measure(const Partition *partition);
