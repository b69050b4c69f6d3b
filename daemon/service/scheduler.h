/* Decides which message runs next, and which offset is safe to store. It knows nothing of Kafka's client.
 *
 * Messages with one key, and keyless messages of one partition, form a lane, of which one runs at a time. Lanes take
 * turns. A cancel, and a ticket that it has answered, are urgent: each is a lane of its own, which goes first.
 * Every function may be called from any thread. */
#pragma once

#include "service/flights/flights.h"
#include "settings/settings.h"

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

/* Copies the message, and ends `flight`, which may be NULL, with its task. */
void scheduler_add(Scheduler *scheduler, const Message *message, Flight *flight);

/* From scheduler_hold to scheduler_release only urgent tasks start, so that a cancel runs before its target when both
 * are read in one batch. */
void scheduler_hold(Scheduler *scheduler);
void scheduler_release(Scheduler *scheduler);

/* Makes the waiting tasks urgent whose flights are cancelled. */
void scheduler_hurry_cancelled(Scheduler *scheduler);

/* The partition has no further message before `offset`. */
void scheduler_skip_to(Scheduler *scheduler, int partition, gint64 offset);

/* The partition's log was replaced. The tasks from the old one still run, but move no offset. */
void scheduler_start_over(Scheduler *scheduler, int partition);

/* The partitions are lost: drops the tasks that wait. Those that run keep their lanes, but move no offset. */
void scheduler_revoke(Scheduler *scheduler);

/* Waits for a task that may run. NULL once the scheduler is closed. */
Task *scheduler_take(Scheduler *scheduler);

/* The same for urgent tasks alone, which do not wait for one in isolation. */
Task *scheduler_take_urgent(Scheduler *scheduler);

const Message *task_message(const Task *task);
Flight *task_flight(const Task *task);

/* From when it was read to when it was last taken. */
double task_seconds_queued(const Task *task);

/* What has been logged about a task, so that a retry does not log it again. Only the task's worker may use it. */
typedef struct {
    bool started;
    bool waits;
    guint blocker; /* the hash of what it was last said to wait for */
} Told;

Told *task_told(Task *task);

/* How far a suspect, a task that was running when a daemon died, is kept apart from other tasks. */
typedef enum {
    ISOLATION_NONE,
    ISOLATION_SUSPECT,      /* only tasks of the two stricter levels may not run beside it */
    ISOLATION_SOLE_SUSPECT, /* no other suspect */
    ISOLATION_TOTAL,        /* no other task at all */
} Isolation;

/* False if a suspect that runs is in the way: postpone the task. For ISOLATION_TOTAL, waits for the others to end. */
bool scheduler_isolate(Scheduler *scheduler, Task *task, Isolation isolation);

/* The task cannot run yet. It and its lane wait for scheduler_resume, and its worker is free for other lanes. */
void scheduler_postpone(Scheduler *scheduler, Task *task);
void scheduler_resume(Scheduler *scheduler);

/* What a task keeps from its waits for locks. For the worker that has the task. */
typedef struct {
    int count;
    Attempt *attempt;   /* or NULL, like the next */
    Settings *settings; /* those that the attempt began with */
} Waits;

Waits *task_waits(Task *task);

/* Postpones the task until scheduler_unblock is called for `transaction`. To bound what waiting tasks hold, the task's
 * paused Attempt is dropped if `most_kept` blocked tasks already keep one. */
void scheduler_block(Scheduler *scheduler, Task *task, const char *transaction, guint most_kept);

/* The transactions that tasks wait for, as texts in the arena. */
List scheduler_list_awaited(Scheduler *scheduler, Arena *arena);
void scheduler_unblock(Scheduler *scheduler, const char *transaction);

/* The task has its ledger row. Frees it. */
void scheduler_finish(Scheduler *scheduler, Task *task);

/* The task was given up, because the daemon stops. Closes the scheduler, so that nothing overtakes it. */
void scheduler_abandon(Scheduler *scheduler, Task *task);

/* Hands out no more tasks. */
void scheduler_close(Scheduler *scheduler);

typedef struct {
    gint64 storable; /* every message before this offset is finished; -1 if none has come */
    guint unfinished;
} PartitionProgress;

PartitionProgress scheduler_progress(Scheduler *scheduler, int partition);

typedef struct {
    guint waiting;
    guint urgent; /* of those, and never postponed */
    guint running;
    double longest_seconds; /* of those that run, or wait for a lock */
    Isolation isolation;    /* the strictest of those that run */
} Workload;

Workload scheduler_workload(Scheduler *scheduler);
