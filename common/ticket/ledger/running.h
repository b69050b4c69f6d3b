/* Which process runs which message, so that a message that keeps killing its process is found out. */
#pragma once

#include "database/database.h"

/* A number for this process that no other has. */
gint64 running_new_owner(void);

/* Shows that `owner` is alive for as long as this connection lasts. */
bool running_join(Database *database, gint64 owner, GError **error);

/* How many processes died while they were running one message. */
typedef struct {
    int count;
    int proof; /* the count that shows the message to be the cause: 3, or 4 if others were running at the third */
} Deaths;

/* Counts the processes that died while running this message; 0 if it has been answered. If none did, or with
 * `even_suspect`, notes that `owner` now runs it. The note needs no removal once the message is answered. */
bool running_begin(Database *database, const char *fingerprint, gint64 owner, bool even_suspect, Deaths *deaths,
                   GError **error);

/* Removes the note that `owner` runs this message, so that a crash while the message waits is not blamed on it. */
bool running_pause(Database *database, const char *fingerprint, gint64 owner, GError **error);

/* Takes back the notes of a process that was told to stop: however it ends now, no message is to blame. */
bool running_abandon(Database *database, gint64 owner, GError **error);

/* Deletes the notes that no longer matter. */
bool running_sweep(Database *database, GError **error);
