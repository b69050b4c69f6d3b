/* One thread's connection to PostgreSQL, which it gets back after an outage. */
#pragma once

#include "service/shared.h"

/* Zeroed but for `shared` and `setup`, it is closed. */
typedef struct {
    Shared *shared;
    const char *setup; /* statements for each new connection, or NULL */
    Database *database;
    int failures; /* in a row */
    Deadline deadline;
} Link;

/* Connects, unless it is connected. Statements end when the daemon is cancelled. A database of another version stops
 * the daemon, since only then can one of the right version have its partitions. */
bool link_open(Link *link, GError **error);
void link_close(Link *link);

/* The connection did its job. */
void link_worked(Link *link);

/* It did not: closes it, reports the outage, and returns how many milliseconds to wait before the next try. */
gint64 link_failed(Link *link, const GError *error);
