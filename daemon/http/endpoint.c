#include "http/endpoint.h"

#include "base/error.h"

#include <errno.h>
#include <microhttpd.h>
#include <netdb.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MAX_CONNECTIONS = 64,
    IDLE_SECONDS = 10,
};

static const char PLAIN_TEXT[] = "text/plain; charset=utf-8";
static const char PROMETHEUS_TEXT[] = "text/plain; version=0.0.4; charset=utf-8";

struct Endpoint {
    struct MHD_Daemon *server;
    EndpointSources sources;
};

static enum MHD_Result reply(struct MHD_Connection *connection, unsigned status, const char *type, const char *body)
{
    struct MHD_Response *response = MHD_create_response_from_buffer(strlen(body), (void *)body, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result reply_with_probe(struct MHD_Connection *connection, EndpointProbe probe, void *data)
{
    g_autofree char *trouble = probe(data);
    g_autofree char *body = g_strconcat(trouble ? trouble : "ok", "\n", NULL);
    return reply(connection, trouble ? MHD_HTTP_SERVICE_UNAVAILABLE : MHD_HTTP_OK, PLAIN_TEXT, body);
}

static enum MHD_Result answer(void *data, struct MHD_Connection *connection, const char *path, const char *method,
                              G_GNUC_UNUSED const char *version, G_GNUC_UNUSED const char *upload,
                              G_GNUC_UNUSED size_t *upload_size, G_GNUC_UNUSED void **request)
{
    const EndpointSources *sources = data;
    if (!g_str_equal(method, MHD_HTTP_METHOD_GET) && !g_str_equal(method, MHD_HTTP_METHOD_HEAD))
        return reply(connection, MHD_HTTP_METHOD_NOT_ALLOWED, PLAIN_TEXT, "Use GET.\n");
    if (g_str_equal(path, "/healthz"))
        return reply_with_probe(connection, sources->unhealthy, sources->data);
    if (g_str_equal(path, "/readyz"))
        return reply_with_probe(connection, sources->unready, sources->data);
    if (!g_str_equal(path, "/metrics"))
        return reply(connection, MHD_HTTP_NOT_FOUND, PLAIN_TEXT, "The pages are /metrics, /healthz and /readyz.\n");
    g_autofree char *page = metrics_render(sources->metrics);
    return reply(connection, MHD_HTTP_OK, PROMETHEUS_TEXT, page);
}

static int bind_socket(const struct addrinfo *address)
{
    const int on = 1;
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -errno;
    if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, MAX_CONNECTIONS) == 0)
        return fd;
    int cause = errno;
    close(fd);
    return -cause;
}

/* The socket is opened here since libmicrohttpd neither resolves names nor tells why it could not bind. */
static int open_socket(const char *where, const char **reason)
{
    const char *colon = strrchr(where, ':');
    if (!colon || !g_ascii_string_to_unsigned(colon + 1, 10, 1, G_MAXUINT16, NULL, NULL)) {
        *reason = "write it as host:port";
        return -1;
    }
    size_t length = (size_t)(colon - where);
    gboolean bracketed = length > 2 && where[0] == '[' && colon[-1] == ']';
    g_autofree char *host = bracketed ? g_strndup(where + 1, length - 2) : g_strndup(where, length);

    const struct addrinfo hints = {.ai_flags = AI_PASSIVE | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *addresses = NULL;
    int status = getaddrinfo(*host ? host : NULL, colon + 1, &hints, &addresses);
    if (status != 0) {
        *reason = gai_strerror(status);
        return -1;
    }
    int fd = -EADDRNOTAVAIL;
    for (const struct addrinfo *address = addresses; address && fd < 0 && fd != -EADDRINUSE; address = address->ai_next)
        fd = bind_socket(address);
    freeaddrinfo(addresses);
    if (fd < 0)
        *reason = g_strerror(-fd);
    return fd;
}

Endpoint *endpoint_start(const char *listen, EndpointSources sources, GError **error)
{
    g_autoptr(Endpoint) endpoint = g_new0(Endpoint, 1);
    endpoint->sources = sources;

    const char *reason = "the HTTP server did not start";
    int fd = open_socket(listen, &reason);
    if (fd >= 0)
        endpoint->server =
            MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, answer, &endpoint->sources,
                             MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
                             MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    if (!endpoint->server) {
        error_set(error, ERROR_USAGE,
                  "Cannot listen on %s: %s. Change metrics.listen, or set it to \"\" to do without.", listen, reason);
        return NULL;
    }
    return g_steal_pointer(&endpoint);
}

void endpoint_free(Endpoint *endpoint)
{
    if (!endpoint)
        return;
    g_clear_pointer(&endpoint->server, MHD_stop_daemon);
    g_free(endpoint);
}
