/* Decides which message runs next, and which offset is safe to store. It knows nothing of Kafka's client.
 *
 * Messages with one key, and keyless messages of one partition, form a lane, of which one runs at a time. Lanes take
 * turns. Every function may be called from any thread. */
#pragma once

#include "ticket/pipeline.h"

/* How much of one partition may be unfinished at once. */
enum {
    WINDOW_TASKS = 2048,
    WINDOW_BYTES = 8 * 1024 * 1024,
};

typedef struct Scheduler Scheduler;
typedef struct Task Task;

Scheduler *scheduler_new(void);

/* No task may be running. */
void scheduler_free(Scheduler *scheduler);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scheduler, scheduler_free)

bool scheduler_has_room(Scheduler *scheduler, int partition);

/* Copies the message. `key` is NULL if it has none. */
void scheduler_add(Scheduler *scheduler, const Message *message, const void *key, size_t key_size);

/* The partitions are lost: drops the tasks that wait. Those that run keep their lanes, but move no offset. */
void scheduler_revoke(Scheduler *scheduler);

/* Waits for a task that may run. NULL once the scheduler is closed. */
Task *scheduler_take(Scheduler *scheduler);

const Message *task_message(const Task *task);
double task_seconds_queued(const Task *task);

/* The task has its ledger row. Frees it. */
void scheduler_finish(Scheduler *scheduler, Task *task);

/* The task was given up, because the daemon stops. Closes the scheduler, so that nothing overtakes it. */
void scheduler_abandon(Scheduler *scheduler, Task *task);

/* Hands out no more tasks. */
void scheduler_close(Scheduler *scheduler);

typedef struct {
    gint64 storable; /* every message before this offset is finished; -1 if none has come */
    gint64 next;     /* the offset after the last that came, or -1 */
    guint unfinished;
} PartitionProgress;

PartitionProgress scheduler_progress(Scheduler *scheduler, int partition);

typedef struct {
    guint waiting;
    guint running;
    double longest_seconds; /* of those that run */
} Workload;

Workload scheduler_workload(Scheduler *scheduler);
