/* One thread's use of PostgreSQL: a connection from the pool for each job, and the count of its failures. */
#pragma once

#include "service/daemon_state.h"

/* Set the first three members and zero the rest. A PoolUser starts without a connection. */
typedef struct {
    DaemonState *state;
    bool brief;        /* its statements are short: it goes first in the pool, and gives up on a silent server */
    const char *setup; /* statements for a connection that it then keeps, if one can be spared; or NULL */
    Database *database;
    bool kept;
    int failures; /* in a row */
    Deadline deadline;
} PoolUser;

/* Gets a connection, unless it has one. Statements end when the daemon is cancelled. A database of another version
 * stops the daemon, since only then can one of the right version have its partitions.
 * A brief user that finds every connection in use for a second fails with ERROR_TIMEOUT. */
bool pool_user_open(PoolUser *pool_user, GError **error);

/* Gives the connection back, unless it is kept. */
void pool_user_release(PoolUser *pool_user);
void pool_user_close(PoolUser *pool_user);

/* The connection did its job. Releases it. */
void pool_user_worked(PoolUser *pool_user);

/* Call this when a job failed. It closes the connection, reports the outage, and returns the milliseconds to wait
 * before the next try. */
gint64 pool_user_failed(PoolUser *pool_user, const GError *error);
