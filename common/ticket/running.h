/* Which process runs which message, so that a message that keeps killing its process is found out. */
#pragma once

#include "database/database.h"

/* A number for this process that no other has. */
gint64 running_new_owner(void);

/* Shows that `owner` is alive for as long as this connection lasts. */
bool running_join(Database *database, gint64 owner, GError **error);

/* Of the processes that were running one message. */
typedef struct {
    int count;
    int proof; /* the count that shows the message to be the cause: 3, or 4 if others were running at the third */
} Deaths;

/* Counts the deaths under this message; none if it has been answered. If there are none, or with `even_suspect`, notes
 * that `owner` now runs it. An answer ends the note, with no further call. */
bool running_begin(Database *database, const char *fingerprint, gint64 owner, bool even_suspect, Deaths *deaths,
                   GError **error);

/* Takes back the note of a message that waits, and so can kill nobody. */
bool running_pause(Database *database, const char *fingerprint, gint64 owner, GError **error);

/* Takes back the notes of a process that was told to stop: however it ends now, no message is to blame. */
bool running_abandon(Database *database, gint64 owner, GError **error);

/* Deletes the notes that no longer matter. */
bool running_sweep(Database *database, GError **error);
