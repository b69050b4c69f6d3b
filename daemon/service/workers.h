/* The threads that run tickets. A worker retries its message through any outage of PostgreSQL, until the ledger has
 * recorded it. A message that waits for anything else, such as another ticket, is postponed so that others can run. One
 * thread beyond `workers` takes only urgent messages, so that a cancel never waits for a ticket.
 *
 * A message that was running when a daemon died is a suspect. After two deaths it runs with no other suspect, and after
 * three alone. It is given up once it has had three deaths and was running alone at the last. A message that keeps
 * losing its connection is given up when its time limit has passed. */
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
