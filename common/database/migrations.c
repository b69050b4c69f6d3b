#include "database/migrations.h"

#include "database/locks.h"

/* The migrations that the database lacks, in order. Fails if it has had one that this program does not know. */
static bool find_missing(Database *database, GPtrArray *missing, GError **error)
{
    g_autoptr(Rows) exists =
        database_query(database, "SELECT to_regclass('accession.migration') IS NOT NULL", NO_PARAMETERS, error);
    if (!exists)
        return false;
    for (const Migration *migration = embedded_migrations; migration->name; migration++)
        g_ptr_array_add(missing, (void *)migration);
    if (!rows_flag(exists, 0, 0))
        return true;

    g_autoptr(Rows) applied = database_query(database, "SELECT name FROM migration", NO_PARAMETERS, error);
    for (int row = 0; applied && row < rows_count(applied); row++) {
        const Migration *migration = embedded_migrations;
        while (migration->name && !g_str_equal(migration->name, rows_text(applied, row, 0)))
            migration++;
        if (!g_ptr_array_remove(missing, (void *)migration))
            return error_set(error, ERROR_SCHEMA,
                             "The database is newer than this program (it has had the migration %s): upgrade Accession",
                             rows_text(applied, row, 0));
    }
    return applied != NULL;
}

static bool check_encoding(Database *database, GError **error)
{
    const char *encoding = PQparameterStatus(database_connection(database), "server_encoding");
    return g_strcmp0(encoding, "UTF8") == 0 || error_set(error, ERROR_USAGE,
                                                         "The database's encoding is %s, which cannot hold every "
                                                         "title: make it with `createdb -E UTF8 -T template0`",
                                                         encoding);
}

bool migrations_check(Database *database, GError **error)
{
    g_autoptr(GPtrArray) missing = g_ptr_array_new();
    if (!check_encoding(database, error) || !find_missing(database, missing, error))
        return false;
    return missing->len == 0 ||
           error_set(error, ERROR_SCHEMA,
                     "The database is older than this program (it lacks the migration %s): run `accession migrate`",
                     ((const Migration *)missing->pdata[0])->name);
}

static bool apply_missing(Database *database, GPtrArray *applied, GError **error)
{
    g_autoptr(GPtrArray) missing = g_ptr_array_new();
    if (!database_script(database, "BEGIN; SELECT pg_advisory_xact_lock" LOCK_OF_MIGRATIONS, error) ||
        !database_script(database, SQL(start_migration), error) || !find_missing(database, missing, error))
        return false;
    for (guint i = 0; i < missing->len; i++) {
        const Migration *migration = missing->pdata[i];
        if (!database_script(database, migration->sql, error) ||
            !database_execute(database, "INSERT INTO migration (name) VALUES ($1)", PARAMETERS(migration->name), error))
            return false;
        g_ptr_array_add(applied, (void *)migration->name);
    }
    return true;
}

bool migrations_apply(Database *database, LastStep last_step, GPtrArray *applied, GError **error)
{
    if (check_encoding(database, error) && apply_missing(database, applied, error) && last_step(database, error))
        return database_commit(database, error);
    database_rollback(database);
    return false;
}
