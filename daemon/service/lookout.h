/* The thread that finds tickets which wait for a lock, and has them give up their workers until its holder has ended.
 *
 * A ticket waits in its place for as long as its transaction has worked so far, since it must do that work again. So a
 * small ticket gives way to a feed at once, and a feed outlasts the small tickets that it meets. */
#pragma once

#include "service/daemon_state.h"
#include "service/scheduler.h"

typedef struct Lookout Lookout;

Lookout *lookout_start(DaemonState *state, Scheduler *scheduler);

/* Nothing may be watched any more. */
void lookout_free(Lookout *lookout);

/* One try of a ticket. The lookout sets the members after the first two. */
typedef struct {
    const Database *database;
    int earlier_waits; /* each makes it more patient, so that it cannot lose every race for a busy record */
    int blocked;       /* atomic: for Deadline.blocked */
    char *transaction; /* that has the lock, by its name for the scheduler */
    char *ticket_id;   /* whose transaction that is; NULL if it is no ticket's */
    gint64 process;    /* that has it on the server */
} Watch;

void watch_clear(Watch *watch);

void lookout_watch(Lookout *lookout, Watch *watch);
void lookout_unwatch(Lookout *lookout, Watch *watch);

/* After scheduler_block. */
void lookout_wake(Lookout *lookout);
