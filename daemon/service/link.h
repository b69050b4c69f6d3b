/* One thread's use of PostgreSQL: a connection from the pool for each job, and the count of its failures. */
#pragma once

#include "service/shared.h"

/* Zeroed but for the first three, it is closed. */
typedef struct {
    Shared *shared;
    bool brief;        /* its statements are short: it goes first in the pool, and gives up on a silent server */
    const char *setup; /* statements for a connection that it then keeps, if one can be spared; or NULL */
    Database *database;
    bool kept;
    int failures; /* in a row */
    Deadline deadline;
} Link;

/* Gets a connection, unless it has one. Statements end when the daemon is cancelled. A database of another version
 * stops the daemon, since only then can one of the right version have its partitions.
 * A brief link that finds every connection in use for a second fails with ERROR_TIMEOUT. */
bool link_open(Link *link, GError **error);

/* Gives the connection back, unless it is kept. */
void link_release(Link *link);
void link_close(Link *link);

/* The connection did its job. Releases it. */
void link_worked(Link *link);

/* It did not: closes it, reports the outage, and returns how many milliseconds to wait before the next try. */
gint64 link_failed(Link *link, const GError *error);
