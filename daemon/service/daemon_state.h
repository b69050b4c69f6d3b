/* What the daemon's threads have in common. Every function may be called from any of them. */
#pragma once

#include "service/flights/flights.h"
#include "service/health.h"
#include "service/pool/pool.h"
#include "settings/settings.h"

typedef struct {
    Metrics *metrics;
    Health *health;
    Pool *pool;
    Mounts *mounts;
    Flights *flights;
    GMutex housekeeping; /* the monitor, the tracker and the lookout take turns with one connection */
    gint64 owner;        /* this process, in the table `running` */
    int main_wakeup;     /* an eventfd: a message came, or a task ended */
    int relay_wakeup;    /* an eventfd: an event is due, or was acknowledged */
    int draining;        /* atomic: start nothing new */
    int cancelled;       /* atomic: give up what runs */

    GMutex mutex; /* for what follows */
    Settings *settings;
    GError *failure;
} DaemonState;

DaemonState *daemon_state_new(Settings *settings, GError **error);
void daemon_state_free(DaemonState *state);

/* A new reference to the settings in force. */
Settings *daemon_state_settings(DaemonState *state);
void daemon_state_replace_settings(DaemonState *state, Settings *settings);

/* Stops the daemon, for a fault that waiting will not fix. */
void daemon_state_fail(DaemonState *state, const GError *failure);

/* Fails with the first such fault, if there was one. */
bool daemon_state_check(DaemonState *state, GError **error);

void wakeup_send(int wakeup);

/* Sleeps until `wakeup` is sent, `other` (or -1) can be read, or the time is up. Returns whether it was sent. */
bool wakeup_wait(int wakeup, int other, int timeout_ms);
