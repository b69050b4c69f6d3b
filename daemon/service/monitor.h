/* The thread that looks at PostgreSQL and Kafka every few seconds, off the tickets' path: it reports their health,
 * measures the outbox, and clears up after daemons that died or froze. */
#pragma once

#include "service/shared.h"

typedef struct Monitor Monitor;

Monitor *monitor_start(Shared *shared, GError **error);
void monitor_free(Monitor *monitor);
