#include "database/exchange.h"

#include "base/system/bounded.h"

#include <errno.h>
#include <openssl/ssl.h>
#include <poll.h>

enum {
    POLL_MILLISECONDS = 20,
    CANCEL_PATIENCE = 3 * G_USEC_PER_SEC,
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

bool exchange_fail(const Database *database, const Rows *result, GError **error)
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

/* libpq may read only part of a TLS record. The rest is decrypted already, so the socket does not show it. */
static bool has_decrypted_bytes(PGconn *connection)
{
    const SSL *tls = PQsslInUse(connection) ? PQsslStruct(connection, "OpenSSL") : NULL;
    return tls && SSL_pending(tls) > 0;
}

/* Waits briefly for the socket, and returns what poll does. Bytes that TLS has already decrypted count as readable. */
static int await_socket(PGconn *connection, bool to_send)
{
    struct pollfd socket = {PQsocket(connection), (short)(to_send ? POLLIN | POLLOUT : POLLIN), 0};
    return has_decrypted_bytes(connection) ? 1 : poll(&socket, 1, POLL_MILLISECONDS);
}

bool exchange_bytes(Database *database, bool await_result)
{
    PGconn *connection = database->connection;
    while (!database_is_abandoned(database)) {
        int unsent = PQflush(connection);
        if (unsent == 0 && !(await_result && PQisBusy(connection)))
            return true;
        if (unsent < 0 || PQsocket(connection) < 0)
            return false;
        int ready = await_socket(connection, unsent > 0);
        bool broken = ready < 0 && errno != EINTR;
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

static bool is_failure(ExecStatusType status)
{
    return status == PGRES_FATAL_ERROR || status == PGRES_BAD_RESPONSE || status == PGRES_PIPELINE_ABORTED;
}

Rows *exchange_collect(Database *database, bool sent, RowVisitor visit, void *data, GError **error)
{
    g_autoptr(Rows) last = NULL;
    while (sent && exchange_bytes(database, true)) {
        Rows *result = PQgetResult(database->connection);
        ExecStatusType status = PQresultStatus(result ? result : last);
        if (status == PGRES_COPY_IN || (!result && !is_failure(status)))
            return result ? result : g_steal_pointer(&last);
        if (!result)
            break;
        database->is_swollen |= PQresultMemorySize(result) > MODEST_BUFFER;
        if (status == PGRES_SINGLE_TUPLE && visit && !visit(result, data))
            visit = NULL;
        PQclear(last);
        last = result;
    }
    exchange_fail(database, last, error);
    return NULL;
}

bool exchange_finish(Database *database, bool sent, GError **error)
{
    g_autoptr(Rows) result = exchange_collect(database, sent, NULL, NULL, error);
    return result != NULL;
}

bool exchange_may_start(Database *database, GError **error)
{
    if (database->queue->len == 0)
        database->cancelled_at = 0;
    return deadline_check(database->deadline, error) &&
           (!database_is_abandoned(database) || fail_connection(database, error));
}

bool database_is_kept_waiting(const Database *database)
{
    return g_atomic_int_get(&database->silent_polls) > 0;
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
