/* The threads that run tickets. Each keeps at its message, through any outage, until the ledger has it.
 * A message under which a process died runs with no other beside it, and is given up after three deaths.
 * So is one that keeps losing its connection until its time is up. */
#pragma once

#include "service/relay.h"
#include "service/scheduler.h"
#include "service/shared.h"

typedef struct Workers Workers;

Workers *workers_start(Shared *shared, Scheduler *scheduler, Relay *relay, int count);

/* Closes the scheduler, and waits for the tickets that run. */
void workers_free(Workers *workers);
