/* The threads that run tickets. Each keeps at its message, through any outage of PostgreSQL, until the ledger has it.
 * A message that waits for anything else, such as another ticket, is set aside, so that others go on. One thread more
 * than `workers` takes only urgent messages, so that a cancel never waits for a ticket.
 *
 * A message under which a process died is a suspect. With each death it runs in less company, until a death can be
 * nobody else's; then it is given up. So is one that keeps losing its connection until its time is up. */
#pragma once

#include "kafka/changes/change_relay.h"
#include "kafka/probe.h"
#include "kafka/publisher/relay.h"
#include "service/daemon_state.h"
#include "service/scheduler.h"

typedef struct Workers Workers;

/* `changes` may be NULL. */
Workers *workers_start(DaemonState *state, Scheduler *scheduler, Relay *relay, ChangeRelay *changes, Probe *probe,
                       int count);

/* Closes the scheduler, and waits for the tickets that run. */
void workers_free(Workers *workers);
