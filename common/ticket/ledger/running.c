#include "ticket/ledger/running.h"

#include "database/locks.h"

gint64 running_new_owner(void)
{
    return (gint64)((guint64)(g_random_int() >> 1) << 32 | g_random_int());
}

bool running_join(Database *database, gint64 owner, GError **error)
{
    return database_execute(database, "SELECT pg_advisory_lock_shared" LOCK_OF_OWNER("$1"), PARAMETERS(NUMBER(owner)),
                            error);
}

bool running_begin(Database *database, const char *fingerprint, gint64 owner, bool even_suspect, Deaths *deaths,
                   GError **error)
{
    g_autoptr(Rows) rows = database_query(database, "SELECT deaths, third_alone FROM begin_running($1, $2, $3)",
                                          PARAMETERS(fingerprint, NUMBER(owner), BOOLEAN(even_suspect)), error);
    if (!rows)
        return false;
    /* After three deaths a message runs alone, so a fourth death always proves it to be the cause. */
    *deaths = (Deaths){(int)rows_number(rows, 0, 0), rows_flag(rows, 0, 1) ? 3 : 4};
    return true;
}

bool running_pause(Database *database, const char *fingerprint, gint64 owner, GError **error)
{
    return database_execute(database, "DELETE FROM running WHERE fingerprint = $1 AND owner = $2",
                            PARAMETERS(fingerprint, NUMBER(owner)), error);
}

bool running_abandon(Database *database, gint64 owner, GError **error)
{
    return database_execute(database, "DELETE FROM running WHERE owner = $1", PARAMETERS(NUMBER(owner)), error);
}

bool running_sweep(Database *database, GError **error)
{
    return database_execute(database, SQL(sweep_running), NO_PARAMETERS, error);
}
