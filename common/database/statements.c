/* Prepared statements, which wait in a queue until one's answer is needed and then share a round trip. */
#include "database/exchange.h"

#include <string.h>

struct Answer {
    Rows *rows;           /* NULL until it has come, and if it failed */
    const char *prepares; /* the statement's text, if this only answers its preparing */
    RowVisitor visit;
    void *data;
};

static void answer_clear(void *answer)
{
    PQclear(((Answer *)answer)->rows);
}

void answer_free(Answer *answer)
{
    if (answer)
        g_rc_box_release_full(answer, answer_clear);
}

static Answer *expect(Database *database, int sent)
{
    Answer *answer = g_rc_box_new0(Answer);
    if (sent)
        g_ptr_array_add(database->queue, g_rc_box_acquire(answer));
    else if (!database->fault)
        exchange_fail(database, NULL, &database->fault);
    return answer;
}

static const char *prepare(Database *database, const char *sql)
{
    const char *known = g_hash_table_lookup(database->statements, sql);
    if (known)
        return known;
    g_autofree char *name = g_strdup_printf("s%u", database->named++);
    g_autoptr(Answer) answer = expect(database, PQsendPrepare(database->connection, name, sql, 0, NULL));
    if (database->fault)
        return NULL;
    answer->prepares = sql;
    g_hash_table_insert(database->statements, (void *)sql, name);
    return g_steal_pointer(&name);
}

Answer *database_ask(Database *database, const char *sql, Parameters parameters)
{
    g_assert(parameters.count <= MOST_PARAMETERS);
    int formats[MOST_PARAMETERS];
    for (int i = 0; i < parameters.count; i++) {
        formats[i] = parameters.sizes != NULL;
        if (parameters.values[i])
            database->queued_bytes += parameters.sizes ? (size_t)parameters.sizes[i] : strlen(parameters.values[i]);
    }
    database->is_swollen |= database->queued_bytes > MODEST_BUFFER;
    PGconn *connection = database->connection;
    bool may_send =
        !database->fault && exchange_may_start(database, &database->fault) && PQenterPipelineMode(connection);
    const char *name = may_send ? prepare(database, sql) : NULL;
    return expect(database, name && PQsendQueryPrepared(connection, name, parameters.count, parameters.values,
                                                        parameters.sizes, formats, 0));
}

void database_queue(Database *database, const char *sql, Parameters parameters)
{
    answer_free(database_ask(database, sql, parameters));
}

void database_push(Database *database)
{
    if (!database->fault && !exchange_bytes(database, false))
        exchange_fail(database, NULL, &database->fault);
}

/* After a failure the server skips the other statements, but each still has an answer to read. */
static void read_answer(Database *database, Answer *answer, bool sent)
{
    if (answer->visit && !database->fault)
        sent = sent && PQsetSingleRowMode(database->connection);
    answer->rows =
        exchange_collect(database, sent, answer->visit, answer->data, database->fault ? NULL : &database->fault);
    if (answer->prepares && !answer->rows)
        g_hash_table_remove(database->statements, answer->prepares);
}

static void read_answers(Database *database)
{
    PGconn *connection = database->connection;
    bool sent = PQpipelineSync(connection);
    for (guint i = 0; i < database->queue->len; i++)
        read_answer(database, database->queue->pdata[i], sent);
    g_ptr_array_set_size(database->queue, 0);
    database->queued_bytes = 0;
    g_autoptr(Rows) end = sent && exchange_bytes(database, true) ? PQgetResult(connection) : NULL;
    if (!(PQresultStatus(end) == PGRES_PIPELINE_SYNC && PQexitPipelineMode(connection)) && !database->fault)
        exchange_fail(database, NULL, &database->fault);
}

bool database_wait(Database *database, GError **error)
{
    if (database->queue->len > 0)
        read_answers(database);
    if (!database->fault)
        return true;
    g_propagate_error(error, g_steal_pointer(&database->fault));
    return false;
}

const Rows *database_answer(Database *database, const Answer *answer, GError **error)
{
    if (!answer->rows && !database_wait(database, error))
        return NULL;
    if (!answer->rows)
        error_set(error, ERROR_INTERNAL, "A statement was skipped after another had failed");
    return answer->rows;
}

Rows *database_query(Database *database, const char *sql, Parameters parameters, GError **error)
{
    g_autoptr(Answer) answer = database_ask(database, sql, parameters);
    return database_wait(database, error) ? g_steal_pointer(&answer->rows) : NULL;
}

const Rows *database_constant(Database *database, const char *sql, GError **error)
{
    Rows *rows = g_hash_table_lookup(database->constants, sql);
    if (!rows && (rows = database_query(database, sql, NO_PARAMETERS, error)))
        g_hash_table_insert(database->constants, (void *)sql, rows);
    return rows;
}

bool database_execute(Database *database, const char *sql, Parameters parameters, GError **error)
{
    return database_each(database, sql, parameters, NULL, NULL, error);
}

bool database_each(Database *database, const char *sql, Parameters parameters, RowVisitor visit, void *data,
                   GError **error)
{
    g_autoptr(Answer) answer = database_ask(database, sql, parameters);
    answer->visit = visit;
    answer->data = data;
    return database_wait(database, error);
}

bool database_script(Database *database, const char *sql, GError **error)
{
    return database_wait(database, error) && exchange_may_start(database, error) &&
           exchange_finish(database, PQsendQuery(database->connection, sql), error);
}

bool database_commit(Database *database, GError **error)
{
    /* A COMMIT is never cancelled: its outcome would be in doubt. */
    const Deadline *deadline = g_steal_pointer(&database->deadline);
    g_autoptr(Rows) result = database_query(database, "COMMIT", NO_PARAMETERS, error);
    database->deadline = deadline;
    return result && (g_str_equal(PQcmdStatus(result), "COMMIT") ||
                      error_set(error, ERROR_INTERNAL, "PostgreSQL rolled the transaction back"));
}

void database_rollback(Database *database)
{
    database_wait(database, NULL);
    PGTransactionStatusType status = PQtransactionStatus(database->connection);
    const Deadline *deadline = g_steal_pointer(&database->deadline);
    if (status == PQTRANS_INTRANS || status == PQTRANS_INERROR)
        database_script(database, "ROLLBACK", NULL);
    database->deadline = deadline;
}
