/* The thread that moves events from the outbox to Kafka, whoever wrote them.
 *
 * It leases rows and holds no transaction open, so neither a frozen relay nor an event that the broker refuses holds
 * up the others. A row is dropped only after the broker has acknowledged it. */
#pragma once

#include "service/daemon_state.h"

typedef struct Relay Relay;

Relay *relay_start(DaemonState *state, GError **error);

/* Tells the relay that a worker has committed an event. While there are more to come, events go out ten times a second:
 * one request each would cost PostgreSQL and the broker a tenth of what loading a book does. */
void relay_wake(Relay *relay, bool more_to_come);

/* Publishes what is left, for a few seconds at most, and stops. */
void relay_free(Relay *relay);
