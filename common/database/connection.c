#include "database/connection.h"

#include <poll.h>
#include <string.h>

enum {
    POOLER_PATIENCE_MS = 2000,
};

#define DEFAULT_PORT "5432"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PQconninfoOption, PQconninfoFree)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PGresult, PQclear)

/* libpq ends the password at its first / or @, takes the rest for a host, a port or a database, and quotes those. */
static bool has_stray_at_sign(const char *url)
{
    if (!g_str_has_prefix(url, "postgresql://") && !g_str_has_prefix(url, "postgres://"))
        return false;
    const char *start = strstr(url, "://") + strlen("://");
    const char *stop = start + strcspn(start, "@/");
    const char *host = *stop == '@' ? stop + 1 : start;
    const char *stray = host + strcspn(host, "@?");
    return *stray == '@' && memchr(start, ':', (size_t)(stray - start));
}

const char *connection_url_fault(const char *url)
{
    if (has_stray_at_sign(url))
        return "has a / or an @ in its password, or an @ in another part; write them as %2F and %40";
    g_autoptr(PQconninfoOption) options = PQconninfoParse(url, NULL);
    return options || !strpbrk(url, "=:") ? NULL : "is no connection string, such as postgresql://user@host/accession";
}

/* One of several that a URL names. What is NULL is as the URL has it. */
typedef struct {
    const char *host;
    const char *address;
    const char *port;
} DatabaseServer;

/* What stands before dbname is a default that the URL may change. */
static const char *const KEYS[] = {"connect_timeout",
                                   "keepalives_idle",
                                   "keepalives_interval",
                                   "tcp_user_timeout",
                                   "fallback_application_name",
                                   "target_session_attrs",
                                   "dbname",
                                   "client_encoding",
                                   "host",
                                   "hostaddr",
                                   "port",
                                   NULL};
#define VALUES(target, url, server)                                                                   \
    ((const char *const[]){"10", "20", "5", "60000", "accession", target, url, "UTF8", (server).host, \
                           (server).address, (server).port, NULL})

PGconn *connection_open(const char *url, Access access, GError **error)
{
    const char *fault = connection_url_fault(url);
    if (fault) {
        error_set(error, ERROR_USAGE, "database.url %s", fault);
        return NULL;
    }
    g_autoptr(PGconn) connection =
        PQconnectdbParams(KEYS, VALUES(access == ACCESS_WRITE ? "read-write" : NULL, url, (DatabaseServer){0}), true);
    if (PQstatus(connection) == CONNECTION_OK)
        return g_steal_pointer(&connection);
    connection_fail(connection, error);
    return NULL;
}

static bool answers(const char *url, DatabaseServer server)
{
    return PQpingParams(KEYS, VALUES(NULL, url, server), true) == PQPING_OK;
}

static bool is_standby(const char *url, DatabaseServer server)
{
    g_autoptr(PGconn) connection = PQconnectdbParams(KEYS, VALUES("read-only", url, server), true);
    return PQstatus(connection) == CONNECTION_OK;
}

static GStrv list_of(const PQconninfoOption *options, const char *keyword)
{
    while (options && options->keyword && !g_str_equal(options->keyword, keyword))
        options++;
    return g_strsplit(options && options->val ? options->val : "", ",", -1);
}

/* Returns one server's entry of a host or port list. A list of one applies to every server, so NULL leaves it to the
 * URL. */
static const char *item_of(GStrv list, guint index)
{
    return g_strv_length(list) > 1 && index < g_strv_length(list) ? list[index] : NULL;
}

bool connection_server_is_up(const char *url)
{
    g_autoptr(PQconninfoOption) options = PQconninfoParse(url, NULL);
    g_auto(GStrv) hosts = list_of(options, "host");
    g_auto(GStrv) addresses = list_of(options, "hostaddr");
    g_auto(GStrv) ports = list_of(options, "port");
    guint count = MAX(g_strv_length(hosts), g_strv_length(addresses));
    if (count <= 1)
        return answers(url, (DatabaseServer){0});
    for (guint i = 0; i < count; i++) {
        const char *port = item_of(ports, i);
        DatabaseServer server = {item_of(hosts, i), item_of(addresses, i), port && !*port ? DEFAULT_PORT : port};
        if (answers(url, server) && !is_standby(url, server))
            return true;
    }
    return false;
}

bool connection_fail(const PGconn *connection, GError **error)
{
    /* A line for each host that was tried, and indented guesses at the cause. */
    g_auto(GStrv) lines = g_strsplit(PQerrorMessage(connection), "\n", -1);
    g_autoptr(GString) causes = g_string_new(NULL);
    for (char **line = lines; *line; line++)
        if (**line && **line != '\t' && !strstr(causes->str, *line))
            g_string_append_printf(causes, "%s%s", causes->len > 0 ? "; " : "", *line);
    if (g_strcmp0(PQuser(connection), "root") == 0 && strstr(causes->str, "\"root\""))
        g_string_append(causes, ". Run this as the daemon's user: sudo -u accession accession ...");
    return error_set(error, ERROR_UNAVAILABLE, "PostgreSQL is out of reach: %s", causes->str);
}

/* The process that serves the connection now; 0 if none does in time. */
static gint64 ask_for_process(PGconn *connection)
{
    bool alive = PQsendQuery(connection, "SELECT pg_backend_pid()");
    gint64 process = 0;
    while (alive) {
        struct pollfd socket = {PQsocket(connection), POLLIN, 0};
        if (PQisBusy(connection)) {
            alive = poll(&socket, 1, POOLER_PATIENCE_MS) > 0 && PQconsumeInput(connection);
            continue;
        }
        g_autoptr(PGresult) result = PQgetResult(connection);
        if (PQntuples(result) == 1)
            process = g_ascii_strtoll(PQgetvalue(result, 0, 0), NULL, 10);
        alive = result != NULL;
    }
    return process;
}

bool connection_check_own_session(const char *url, GError **error)
{
    g_autoptr(PGconn) first = connection_open(url, ACCESS_READ, error);
    if (!first)
        return false;
    gint64 process = ask_for_process(first);
    if (process == 0 || process == PQbackendPID(first))
        return true;

    /* A pooler is in between. It shares sessions if a second client gets the same server process, or if the first
     * client's process changes. */
    g_autoptr(PGconn) second = connection_open(url, ACCESS_READ, NULL);
    bool shared = second && ask_for_process(second) == process;
    gint64 again = ask_for_process(first);
    shared |= again != 0 && again != process;
    return !shared || error_set(error, ERROR_USAGE, CONNECTION_SHARED_SESSION);
}
