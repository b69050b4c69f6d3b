/* How requests and exports share the API's pool of connections to PostgreSQL. For any thread. */
#pragma once

#include "service/pool/pool.h"

typedef struct {
    Pool *pool;
    int most_exports;
    int exports; /* atomic */
} Readers;

Readers *readers_new(const Settings *settings);

/* No connection may be in use. */
void readers_free(Readers *readers);

/* Waits in line for a free one, and fails with ERROR_AWAY if none comes before `deadline`, which its statements then
 * obey. One that is `for_export` may be held for long, so at most half of them are, and that is not waited for. */
Database *readers_take(Readers *readers, const Settings *settings, bool for_export, const Deadline *deadline,
                       GError **error);

/* `error` is what its use ended with, or NULL. */
void readers_give_back(Readers *readers, Database *database, bool for_export, const GError *error);
