#include "database/database.h"

#include "base/system/bounded.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

enum {
    POLL_MILLISECONDS = 100,
    CANCEL_PATIENCE = 3 * G_USEC_PER_SEC,
    COPY_PIECE = 256 * 1024,
};

struct Database {
    PGconn *connection;
    GHashTable *statements; /* the name of each prepared statement, by the address of its text */
    GHashTable *constants;  /* Rows, by the same */
    char *session;
    const Deadline *deadline;
    int patience;        /* in seconds, or 0 */
    gint64 cancelled_at; /* when the running statement was told to stop, or 0 */
    int silent_polls;    /* atomic: since the server was last heard, while an answer is due */
    int abandoned;       /* atomic: no answer is waited for any more */
};

static bool fail_connection(const Database *database, GError **error)
{
    if (!database_is_abandoned(database))
        return connection_fail(database->connection, error);
    return error_set(error, ERROR_UNAVAILABLE,
                     "PostgreSQL is out of reach: it does not answer. Look for a stopped process, a hung disk or a "
                     "long lock on its server");
}

static ErrorCode classify(const char *state)
{
    static const struct {
        const char *prefix;
        ErrorCode code;
    } classes[] = {
        {"08", ERROR_UNAVAILABLE},    /* connection exception */
        {"57P", ERROR_UNAVAILABLE},   /* shutting down or starting */
        {"25P03", ERROR_UNAVAILABLE}, /* idle in a transaction for too long */
        {"25006", ERROR_UNAVAILABLE}, /* a standby */
        {"40", ERROR_CONFLICT},       /* deadlock */
        {"55P03", ERROR_CONFLICT},    /* lock_timeout */
        {"23505", ERROR_CONFLICT},    /* a key that was free a moment ago */
        {"23503", ERROR_CONFLICT},    /* a row that was there a moment ago */
        {"53100", ERROR_FULL},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        if (g_str_has_prefix(state, classes[i].prefix))
            return classes[i].code;
    return ERROR_INTERNAL;
}

static bool fail_statement(const Database *database, const Rows *result, GError **error)
{
    if (database->cancelled_at > 0 && !deadline_check(database->deadline, error))
        return false;
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (!state || database_is_abandoned(database) || PQstatus(database->connection) != CONNECTION_OK)
        return fail_connection(database, error);
    /* A prepared statement is missing, or someone else's has its name. */
    if (g_str_equal(state, "26000") || g_str_equal(state, "42P05"))
        return error_set(error, ERROR_UNAVAILABLE, CONNECTION_SHARED_SESSION);
    /* The primary message alone: the detail quotes rows, which may be private. */
    ErrorCode code = classify(state);
    return error_set(error, code, "PostgreSQL: %s (%s)%s", PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY), state,
                     code == ERROR_FULL ? ". The database's disk is full: make room on it" : "");
}

static void send_cancel(void *cancel)
{
    char reason[256];
    PQcancel(cancel, reason, sizeof reason);
    PQfreeCancel(cancel);
}

static void obey_deadline(Database *database)
{
    if (database->cancelled_at > 0 || deadline_check(database->deadline, NULL))
        return;
    if (!bounded_call(send_cancel, PQgetCancel(database->connection), CANCEL_PATIENCE / 1000))
        database_abandon(database);
    database->cancelled_at = g_get_monotonic_time();
}

static void bear_silence(Database *database)
{
    g_atomic_int_inc(&database->silent_polls);
    if ((database->patience > 0 && database_silent_seconds(database) >= database->patience) ||
        (database->cancelled_at > 0 && g_get_monotonic_time() > database->cancelled_at + CANCEL_PATIENCE))
        database_abandon(database);
}

/* Sends what is queued and, if asked, waits for a result. False if the connection is lost. */
static bool exchange(Database *database, bool await_result)
{
    PGconn *connection = database->connection;
    while (!database_is_abandoned(database)) {
        int unsent = PQflush(connection);
        if (unsent == 0 && !(await_result && PQisBusy(connection)))
            return true;
        struct pollfd socket = {PQsocket(connection), (short)(unsent > 0 ? POLLIN | POLLOUT : POLLIN), 0};
        int ready = unsent < 0 || socket.fd < 0 ? -1 : poll(&socket, 1, POLL_MILLISECONDS);
        bool broken = ready < 0 && (unsent < 0 || socket.fd < 0 || errno != EINTR);
        obey_deadline(database);
        if (ready == 0) {
            bear_silence(database);
            continue;
        }
        g_atomic_int_set(&database->silent_polls, 0);
        if (broken || (ready > 0 && !PQconsumeInput(connection)))
            return false;
    }
    return false;
}

/* Reads the results of what was sent, and returns the last, or the one that starts a COPY. */
static Rows *collect(Database *database, int sent, RowVisitor visit, void *data, GError **error)
{
    g_autoptr(Rows) last = NULL;
    while (sent && exchange(database, true)) {
        Rows *result = PQgetResult(database->connection);
        ExecStatusType status = PQresultStatus(result ? result : last);
        if (status == PGRES_COPY_IN || (!result && status != PGRES_FATAL_ERROR && status != PGRES_BAD_RESPONSE))
            return result ? result : g_steal_pointer(&last);
        if (!result)
            break;
        if (status == PGRES_SINGLE_TUPLE && visit && !visit(result, data))
            visit = NULL;
        PQclear(last);
        last = result;
    }
    fail_statement(database, last, error);
    return NULL;
}

static bool finish(Database *database, int sent, GError **error)
{
    g_autoptr(Rows) result = collect(database, sent, NULL, NULL, error);
    return result != NULL;
}

static bool may_start(Database *database, GError **error)
{
    database->cancelled_at = 0;
    return deadline_check(database->deadline, error) &&
           (!database_is_abandoned(database) || fail_connection(database, error));
}

static const char *prepare(Database *database, const char *sql, GError **error)
{
    if (!may_start(database, error))
        return NULL;
    const char *known = g_hash_table_lookup(database->statements, sql);
    if (known)
        return known;
    g_autofree char *name = g_strdup_printf("s%u", g_hash_table_size(database->statements));
    if (!finish(database, PQsendPrepare(database->connection, name, sql, 0, NULL), error))
        return NULL;
    g_hash_table_insert(database->statements, (void *)sql, name);
    return g_steal_pointer(&name);
}

static Rows *run(Database *database, const char *sql, Parameters parameters, RowVisitor visit, void *data,
                 GError **error)
{
    const char *name = prepare(database, sql, error);
    if (!name)
        return NULL;
    int sent = PQsendQueryPrepared(database->connection, name, parameters.count, parameters.values, NULL, NULL, 0);
    if (sent && visit)
        PQsetSingleRowMode(database->connection);
    return collect(database, sent, visit, data, error);
}

Rows *database_query(Database *database, const char *sql, Parameters parameters, GError **error)
{
    return run(database, sql, parameters, NULL, NULL, error);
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
    g_autoptr(Rows) rows = run(database, sql, parameters, visit, data, error);
    return rows != NULL;
}

static bool send_steps(Database *database, const Step *steps, size_t count)
{
    bool sent = PQenterPipelineMode(database->connection);
    for (size_t i = 0; sent && i < count; i++)
        sent = PQsendQueryPrepared(database->connection, g_hash_table_lookup(database->statements, steps[i].sql),
                                   steps[i].parameters.count, steps[i].parameters.values, NULL, NULL, 0);
    return sent && PQpipelineSync(database->connection);
}

static bool leave_pipeline(Database *database, GError **error)
{
    g_autoptr(Rows) end = exchange(database, true) ? PQgetResult(database->connection) : NULL;
    if (PQresultStatus(end) == PGRES_PIPELINE_SYNC && PQexitPipelineMode(database->connection))
        return true;
    return fail_connection(database, error);
}

bool database_steps(Database *database, const Step *steps, size_t count, GError **error)
{
    g_assert(count > 0);
    for (size_t i = 0; i < count; i++)
        if (!prepare(database, steps[i].sql, error))
            return false;
    if (!send_steps(database, steps, count))
        return fail_connection(database, error);

    /* After a failure the server skips the other steps, but each still has an answer to read. */
    bool done = true;
    for (size_t i = 0; i < count; i++) {
        g_autoptr(Rows) rows = collect(database, true, NULL, NULL, done ? error : NULL);
        done = done && rows;
        if (steps[i].rows)
            *steps[i].rows = g_steal_pointer(&rows);
    }
    return leave_pipeline(database, done ? error : NULL) && done;
}

bool database_script(Database *database, const char *sql, GError **error)
{
    return may_start(database, error) && finish(database, PQsendQuery(database->connection, sql), error);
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
    PGTransactionStatusType status = PQtransactionStatus(database->connection);
    const Deadline *deadline = g_steal_pointer(&database->deadline);
    if (status == PQTRANS_INTRANS || status == PQTRANS_INERROR)
        database_script(database, "ROLLBACK", NULL);
    database->deadline = deadline;
}

static bool send_rows(Database *database, GString *rows, GError **error)
{
    bool sent = true;
    for (size_t at = 0; sent && at < rows->len; at += COPY_PIECE) {
        size_t size = MIN(COPY_PIECE, rows->len - at);
        sent = PQputCopyData(database->connection, rows->str + at, (int)size) == 1 &&
               (at + size == rows->len || exchange(database, false));
    }
    g_string_truncate(rows, 0);
    return (sent && PQputCopyEnd(database->connection, NULL) == 1 && exchange(database, false)) ||
           fail_statement(database, NULL, error);
}

bool database_copy_all(Database *database, const Copy *copies, size_t count, GError **error)
{
    g_autoptr(GString) script = g_string_new(NULL);
    for (size_t i = 0; i < count; i++)
        g_string_append_c(g_string_append(script, copies[i].sql), ';');
    if (!may_start(database, error))
        return false;
    int sent = PQsendQuery(database->connection, script->str);
    for (const Copy *copy = copies; copy < copies + count; copy++) {
        if (copy->make_rows)
            copy->make_rows(copy->rows, copy->data);
        if (!finish(database, sent, error) || !send_rows(database, copy->rows, error))
            return false;
    }
    return finish(database, sent, error);
}

bool database_copy_start(Database *database, const char *sql, GString *rows, GError **error)
{
    return database_execute(database, sql, NO_PARAMETERS, error) && send_rows(database, rows, error);
}

bool database_copy_finish(Database *database, GError **error)
{
    return finish(database, true, error);
}

bool database_copy(Database *database, const char *sql, GString *rows, GError **error)
{
    return rows->len == 0 || database_copy_all(database, &(Copy){sql, rows}, 1, error);
}

static void ignore_notice(G_GNUC_UNUSED void *data, G_GNUC_UNUSED const char *message)
{
}

Database *database_connect(const char *url, Access access, gint64 idle_seconds, GError **error)
{
    g_autoptr(Database) database = g_new0(Database, 1);
    database->statements = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    database->constants = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)PQclear);
    database->connection = connection_open(url, access, error);
    if (!database->connection ||
        (PQsetnonblocking(database->connection, true) != 0 && !fail_connection(database, error)))
        return NULL;
    PQsetNoticeProcessor(database->connection, ignore_notice, NULL);

    database->patience = DATABASE_ANSWER_SECONDS;
    g_autoptr(Rows) session =
        database_query(database, SQL(start_session), PARAMETERS(NUMBER(MIN(idle_seconds, G_MAXINT / 1000))), error);
    if (!session)
        return NULL;
    database->patience = 0;
    database->session = g_strdup(rows_text(session, 0, 0));
    return g_steal_pointer(&database);
}

void database_free(Database *database)
{
    if (!database)
        return;
    PQfinish(database->connection);
    g_hash_table_unref(database->statements);
    g_hash_table_unref(database->constants);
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

int database_silent_seconds(const Database *database)
{
    return g_atomic_int_get(&database->silent_polls) / (1000 / POLL_MILLISECONDS);
}

void database_abandon(Database *database)
{
    g_atomic_int_set(&database->abandoned, true);
}

bool database_is_abandoned(const Database *database)
{
    return g_atomic_int_get(&database->abandoned);
}

bool database_has_state(const Database *database, PGTransactionStatusType state)
{
    return PQtransactionStatus(database->connection) == state;
}
