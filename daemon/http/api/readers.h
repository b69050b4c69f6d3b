/* The API's own connections to PostgreSQL, which cannot write. They are opened as they are needed. For any thread. */
#pragma once

#include "settings/settings.h"

typedef struct Readers Readers;

Readers *readers_new(const Settings *settings);

/* No connection may be in use. */
void readers_free(Readers *readers);

/* Waits in line for a free one, and fails with ERROR_AWAY if none comes before `deadline`, which its statements then
 * obey. One that is `for_export` may be held for long, so at most half of them are, and that is not waited for. */
Database *readers_take(Readers *readers, bool for_export, const Deadline *deadline, GError **error);

/* `error` is what its use ended with, or NULL. */
void readers_give_back(Readers *readers, Database *database, bool for_export, const GError *error);

/* Closes those that have not been used for a while. It never waits. */
void readers_tidy(Readers *readers);

guint readers_count_waiters(Readers *readers);
