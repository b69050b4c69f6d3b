/* The thread that looks at PostgreSQL, the store and the fetch roots every few seconds, off the tickets' path: it
 * reports their health, measures the outbox, and clears up after daemons and sessions that died or froze. */
#pragma once

#include "service/daemon_state.h"

typedef struct Monitor Monitor;

Monitor *monitor_start(DaemonState *state);
void monitor_free(Monitor *monitor);
