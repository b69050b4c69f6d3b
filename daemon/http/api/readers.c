#include "http/api/readers.h"

Readers *readers_new(const Settings *settings)
{
    Readers *readers = g_new0(Readers, 1);
    readers->pool = pool_new_for_reading((guint)settings->api.database_connections);
    readers->most_exports = (int)settings->api.database_connections / 2;
    return readers;
}

void readers_free(Readers *readers)
{
    if (readers)
        pool_free(readers->pool);
    g_free(readers);
}

Database *readers_take(Readers *readers, const Settings *settings, bool for_export, const Deadline *deadline,
                       GError **error)
{
    Database *database = NULL;
    if (for_export && g_atomic_int_add(&readers->exports, 1) >= readers->most_exports)
        error_set(
            error, ERROR_AWAY,
            "As many exports are running as may (half of api.database_connections). Try again when one has ended");
    else
        database = pool_take(readers->pool, settings, false, deadline, error);
    if (database) {
        database_set_deadline(database, deadline);
        /* A rollback obeys no deadline. */
        database_set_patience(database, (int)((deadline->until - g_get_monotonic_time()) / G_USEC_PER_SEC) +
                                            DATABASE_ANSWER_SECONDS);
        return database;
    }
    g_atomic_int_add(&readers->exports, -for_export);
    if (error_is(*error, ERROR_TIMEOUT) || error_is(*error, ERROR_CANCELLED)) {
        g_clear_error(error);
        error_set(error, ERROR_AWAY,
                  "Too many requests are waiting for the database (api.database_connections). Try again");
    }
    return NULL;
}

void readers_give_back(Readers *readers, Database *database, bool for_export, const GError *error)
{
    /* A cancel that came too late for its statement could meet the next request's. */
    if (error_is(error, ERROR_TIMEOUT) || error_is(error, ERROR_CANCELLED) ||
        !database_has_state(database, PQTRANS_IDLE))
        pool_discard(readers->pool, database, false);
    else
        pool_give_back(readers->pool, database);
    g_atomic_int_add(&readers->exports, -for_export);
}
