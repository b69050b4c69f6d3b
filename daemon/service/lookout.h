/* The thread that finds tickets which wait for a lock, and makes them free their workers until the lock's holder ends.
 *
 * A ticket keeps its worker for at least as long as its transaction has worked, since giving way means redoing that
 * work. So a small ticket soon gives way to a large feed, and a feed waits for the small tickets that block it. */
#pragma once

#include "service/daemon_state.h"
#include "service/scheduler.h"

typedef struct Lookout Lookout;

Lookout *lookout_start(DaemonState *state, Scheduler *scheduler);

/* Every Watch must have been removed with lookout_unwatch first. */
void lookout_free(Lookout *lookout);

/* One try of a ticket. The lookout sets the members after the first two. */
typedef struct {
    const Database *database;
    int earlier_waits; /* each lengthens the wait before giving way, so a busy record cannot starve the ticket */
    int blocked;       /* atomic: for Deadline.blocked */
    char *transaction; /* the virtual id of the transaction that holds the lock */
    char *ticket_id;   /* whose transaction that is; NULL if it is no ticket's */
    gint64 process;    /* that has it on the server */
} Watch;

void watch_clear(Watch *watch);

void lookout_watch(Lookout *lookout, Watch *watch);
void lookout_unwatch(Lookout *lookout, Watch *watch);

/* Call this after scheduler_block, so that the lookout starts checking whether the blocking transaction has ended. */
void lookout_wake(Lookout *lookout);
