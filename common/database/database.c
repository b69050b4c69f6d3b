/* A session's start and end, and its settings. */
#include "database/exchange.h"

static void ignore_notice(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const char *message)
{
}

Database *database_connect(const char *url, Access access, gint64 idle_seconds, GError **error)
{
    g_autoptr(Database) database = g_new0(Database, 1);
    database->statements = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    database->constants = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)PQclear);
    database->queue = g_ptr_array_new_with_free_func((GDestroyNotify)answer_free);
    database->connection = connection_open(url, access, error);
    if (!database->connection ||
        (PQsetnonblocking(database->connection, true) != 0 && !exchange_fail(database, NULL, error)))
        return NULL;
    PQsetNoticeProcessor(database->connection, ignore_notice, NULL);

    database->patience = DATABASE_ANSWER_SECONDS;
    g_autoptr(Rows) session =
        database_query(database, SQL(start_session), PARAMETERS(NUMBER(MIN(idle_seconds, G_MAXINT / 1000))), error);
    if (!session)
        return NULL;
    database->patience = 0;
    database->session = g_strdup(rows_text(session, 0, 0));
    database->process = rows_number(session, 0, 1);
    return g_steal_pointer(&database);
}

void database_free(Database *database)
{
    if (!database)
        return;
    PQfinish(database->connection);
    g_hash_table_unref(database->statements);
    g_hash_table_unref(database->constants);
    g_ptr_array_unref(database->queue);
    g_clear_error(&database->fault);
    g_free(database->session);
    g_free(database);
}

void database_set_deadline(Database *database, const Deadline *deadline)
{
    database->deadline = deadline;
}

PGconn *database_connection(const Database *database)
{
    return database->connection;
}

void database_set_patience(Database *database, int seconds)
{
    database->patience = seconds;
}

const char *database_session(const Database *database)
{
    return database->session;
}

gint64 database_process(const Database *database)
{
    return database->process;
}

bool database_is_swollen(const Database *database)
{
    return database->is_swollen;
}

bool database_has_state(const Database *database, PGTransactionStatusType state)
{
    return PQtransactionStatus(database->connection) == state;
}
