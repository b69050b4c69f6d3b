/* The thread that tells others of this daemon's flights, in the table `flight` and on the progress topic, and learns
 * which of them a cancel has answered. It sleeps while there are none, and no ticket ever waits for it. */
#pragma once

#include "service/daemon_state.h"
#include "service/scheduler.h"

typedef struct Tracker Tracker;

Tracker *tracker_start(DaemonState *state, Scheduler *scheduler, GError **error);
void tracker_free(Tracker *tracker);
