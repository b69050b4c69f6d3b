/* The thread that moves changes from their outbox to the changes topic, whoever wrote them. It has a producer of its
 * own, so that no event waits behind them. */
#pragma once

#include "service/daemon_state.h"

typedef struct ChangeRelay ChangeRelay;

ChangeRelay *change_relay_start(DaemonState *state, GError **error);

/* Tells it that a worker has committed a ticket. Both take NULL. */
void change_relay_wake(ChangeRelay *relay);

/* Publishes what is left, for a few seconds at most, and stops. */
void change_relay_free(ChangeRelay *relay);
