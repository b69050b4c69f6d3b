#include "ticket/running.h"

gint64 running_new_owner(void)
{
    return (gint64)((guint64)(g_random_int() >> 1) << 32 | g_random_int());
}

bool running_join(Database *database, gint64 owner, GError **error)
{
    return database_execute(database, "SELECT pg_advisory_lock_shared($1::bigint)", PARAMETERS(NUMBER(owner)), error);
}

bool running_begin(Database *database, const char *fingerprint, gint64 owner, int tolerated, int *deaths,
                   GError **error)
{
    g_autoptr(Rows) rows = database_query(database, "SELECT begin_running($1, $2, $3)",
                                          PARAMETERS(fingerprint, NUMBER(owner), NUMBER(tolerated)), error);
    if (!rows)
        return false;
    *deaths = (int)rows_number(rows, 0, 0);
    return true;
}

bool running_abandon(Database *database, gint64 owner, GError **error)
{
    return database_execute(database, "DELETE FROM running WHERE owner = $1", PARAMETERS(NUMBER(owner)), error);
}

bool running_sweep(Database *database, GError **error)
{
    return database_execute(database, SQL(sweep_running), NO_PARAMETERS, error);
}
