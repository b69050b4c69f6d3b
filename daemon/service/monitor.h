/* The thread that looks at PostgreSQL, the store and the fetch roots every few seconds, off the tickets' path: it
 * reports their health, measures the outbox, gives the database the public fields, and clears up after daemons and
 * sessions that died or froze. */
#pragma once

#include "service/daemon_state.h"

typedef struct Monitor Monitor;

Monitor *monitor_start(DaemonState *state);

/* The settings have been read again. */
void monitor_wake(Monitor *monitor);

void monitor_free(Monitor *monitor);
