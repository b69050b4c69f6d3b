#include "http/api/server.h"

#include "base/log.h"
#include "http/api/headers.h"
#include "http/api/routes/routes.h"
#include "http/listener.h"

#include <string.h>

enum {
    LONGEST_ADDRESS = 8 * 1024,
    LARGEST_HEADERS = 16 * 1024,
    CONNECTION_MEMORY = 64 * 1024, /* beyond this, the library itself refuses a request */
    SPARE_CONNECTIONS = 32,        /* on which to say that there are too many */
    SPARE_SECONDS = 2,
};

#define NO_CONTENT_RUNS "default-src 'none'; frame-ancestors 'none'; sandbox"

struct ApiServer {
    DaemonState *state;
    struct MHD_Daemon *daemon;
    Readers *readers;
    CheckedFiles *checked_files;
    int most_connections;
    int connections; /* atomic: those that are served */
    int was_asked;   /* atomic: since it was last tidied */
    int stopping;    /* atomic */
};

/* A request, between the library's calls. */
typedef struct {
    bool has_begun;
    char address[]; /* as it was sent */
} Arrival;

/* A connection that is served has the server as its context. */
static void count_connection(void *data, struct MHD_Connection *connection, void **context,
                             enum MHD_ConnectionNotificationCode event)
{
    ApiServer *server = data;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        g_atomic_int_add(&server->connections, *context ? -1 : 0);
    } else if (g_atomic_int_get(&server->connections) < server->most_connections) {
        g_atomic_int_inc(&server->connections);
        *context = server;
    } else {
        MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, (unsigned)SPARE_SECONDS);
    }
}

static void *arrival_new(G_GNUC_UNUSED void *data, const char *address, G_GNUC_UNUSED struct MHD_Connection *connection)
{
    size_t length = address ? strlen(address) : 0;
    Arrival *arrival = g_malloc0(sizeof(Arrival) + length + 1);
    if (address)
        memcpy(arrival->address, address, length + 1);
    return arrival;
}

static void arrival_free(void *server, G_GNUC_UNUSED struct MHD_Connection *connection, void **arrival,
                         G_GNUC_UNUSED enum MHD_RequestTerminationCode ending)
{
    g_atomic_int_set(&((ApiServer *)server)->was_asked, true);
    g_clear_pointer(arrival, g_free);
}

static enum MHD_Result add_header_size(void *size, G_GNUC_UNUSED enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    *(size_t *)size += strlen(name) + strlen(": \r\n") + (value ? strlen(value) : 0);
    return MHD_YES;
}

static bool has_body(const Call *call)
{
    const char *length = call_header(call, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return call_header(call, MHD_HTTP_HEADER_TRANSFER_ENCODING) || (length && length[strspn(length, "0")]);
}

static Reply ask_for_token(void)
{
    Reply reply =
        reply_refusal(REFUSAL_TOKEN_REQUIRED,
                      "Send one of the API's tokens as \"Authorization: Bearer TOKEN\". In a browser, give it "
                      "as the password, with any user name",
                      NULL);
    reply_with(reply, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Basic realm=\"Accession\", charset=\"UTF-8\"");
    return reply_with(reply, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"Accession\"");
}

/* NO_REPLY if the request may go on. */
static Reply refuse_at_the_door(const Call *call, const char *method, const char *address, const char *token_name)
{
    size_t header_size = 0;
    MHD_get_connection_values(call->connection, MHD_HEADER_KIND, add_header_size, &header_size);
    if (!MHD_get_connection_info(call->connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context)
        return reply_with(
            reply_refusal(REFUSAL_TOO_MANY_CONNECTIONS,
                          "The API has as many connections as it takes (api.connections). Try again in a moment", NULL),
            MHD_HTTP_HEADER_CONNECTION, "close");
    if (!token_name && !call->settings->api.open)
        return ask_for_token();
    if (!g_str_equal(method, MHD_HTTP_METHOD_GET) && !g_str_equal(method, MHD_HTTP_METHOD_HEAD))
        return reply_with(reply_refusal(REFUSAL_READ_ONLY, "The API only reads. Every change is a ticket", NULL),
                          MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    if (has_body(call))
        return reply_refusal(REFUSAL_BODY_TOO_LARGE, "A request has no body. Put its parameters in the address", NULL);
    if (strlen(address) > LONGEST_ADDRESS)
        return reply_refusal(
            REFUSAL_ADDRESS_TOO_LONG,
            arena_printf(call->arena, "An address has at most %d bytes. Ask for less in one request", LONGEST_ADDRESS),
            NULL);
    if (header_size > LARGEST_HEADERS)
        return reply_refusal(REFUSAL_HEADERS_TOO_LARGE,
                             arena_printf(call->arena,
                                          "The headers have at most %d bytes. Send fewer, or clear this site's cookies",
                                          LARGEST_HEADERS),
                             NULL);
    return NO_REPLY;
}

static enum MHD_Result send_reply(struct MHD_Connection *connection, Reply reply)
{
    static const char *const defaults[][2] = {
        {MHD_HTTP_HEADER_CACHE_CONTROL, "no-store"},     {"Content-Security-Policy", NO_CONTENT_RUNS},
        {"Cross-Origin-Resource-Policy", "same-origin"}, {"Referrer-Policy", "no-referrer"},
        {"X-Content-Type-Options", "nosniff"},
    };
    if (!reply.response)
        return MHD_NO;
    for (size_t i = 0; i < G_N_ELEMENTS(defaults); i++)
        if (!MHD_get_response_header(reply.response, defaults[i][0]))
            reply_with(reply, defaults[i][0], defaults[i][1]);
    enum MHD_Result result = MHD_queue_response(connection, reply.status, reply.response);
    MHD_destroy_response(reply.response);
    return result;
}

static enum MHD_Result answer(void *data, struct MHD_Connection *connection, G_GNUC_UNUSED const char *path,
                              const char *method, G_GNUC_UNUSED const char *version, G_GNUC_UNUSED const char *upload,
                              G_GNUC_UNUSED size_t *upload_size, void **request)
{
    ApiServer *server = data;
    Arrival *arrival = *request;
    Call call = {connection, .readers = server->readers, .checked_files = server->checked_files,
                 .wants_body = !g_str_equal(method, MHD_HTTP_METHOD_HEAD)};
    /* An answer at the first call closes the connection, which spares reading a body. */
    if (!arrival->has_begun && !has_body(&call)) {
        arrival->has_begun = true;
        return MHD_YES;
    }
    g_autoptr(Settings) settings = daemon_state_settings(server->state);
    g_autoptr(Arena) arena = arena_new();
    gint64 started = g_get_monotonic_time();
    call.settings = settings;
    call.arena = arena;
    call.deadline = (Deadline){started + settings->api.query_seconds * G_TIME_SPAN_SECOND, &server->stopping};

    const char *token_name = header_token_name(call_header(&call, MHD_HTTP_HEADER_AUTHORIZATION), settings->api.tokens);
    Reply reply = refuse_at_the_door(&call, method, arrival->address, token_name);
    unsigned idle_seconds = client_stop_clock(connection);
    if (!reply.response)
        reply = routes_answer(&call, arrival->address);
    client_start_clock(connection, idle_seconds);

    /* The address is not logged, since a client might put its token there. */
    metrics_add(server->state->metrics, METRIC_API_REQUESTS, LABELS(NUMBER(reply.status)), 1);
    LOG_DETAIL(NULL, "The API answered %s with %u in %" G_GINT64_FORMAT " ms, for %s",
               call.route ? call.route : "a request", reply.status,
               (g_get_monotonic_time() - started) / G_TIME_SPAN_MILLISECOND, token_name ? token_name : "no token");
    return send_reply(connection, reply);
}

ApiServer *api_server_start(DaemonState *state, GError **error)
{
    g_autoptr(Settings) settings = daemon_state_settings(state);
    const ApiSettings *api = &settings->api;
    int fd = listener_open("api.listen", api->listen, error);
    if (fd < 0)
        return NULL;
    g_autoptr(ApiServer) server = g_new(ApiServer, 1);
    *server = (ApiServer){state, NULL, readers_new(settings), checked_files_new(), (int)api->connections};
    /* clang-format off */
    server->daemon = MHD_start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, answer, server,
        MHD_OPTION_LISTEN_SOCKET, fd,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)api->connections + SPARE_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)api->idle_seconds,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_NOTIFY_CONNECTION, count_connection, server,
        MHD_OPTION_URI_LOG_CALLBACK, arrival_new, NULL,
        MHD_OPTION_NOTIFY_COMPLETED, arrival_free, server,
        MHD_OPTION_END);
    /* clang-format on */
    if (!server->daemon) {
        error_set(error, ERROR_INTERNAL, "The HTTP server for api.listen did not start");
        return NULL;
    }
    log_write(LOG_LEVEL_NOTICE, NULL, "The API listens on %s%s", api->listen,
              api->open ? ", and asks for no token" : "");
    return g_steal_pointer(&server);
}

bool api_server_tidy(ApiServer *server)
{
    pool_close_unused(server->readers->pool);
    metrics_set(server->state->metrics, METRIC_API_WAITING, NO_LABELS, pool_count_waiters(server->readers->pool));
    return g_atomic_int_exchange(&server->was_asked, false);
}

void api_server_free(ApiServer *server)
{
    if (!server)
        return;
    g_atomic_int_set(&server->stopping, true);
    g_clear_pointer(&server->daemon, MHD_stop_daemon);
    readers_free(server->readers);
    checked_files_free(server->checked_files);
    g_free(server);
}
