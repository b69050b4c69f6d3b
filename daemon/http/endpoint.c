#include "http/endpoint.h"

#include "http/listener.h"

#include <microhttpd.h>
#include <string.h>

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

Endpoint *endpoint_start(const char *listen, EndpointSources sources, GError **error)
{
    g_autoptr(Endpoint) endpoint = g_new0(Endpoint, 1);
    endpoint->sources = sources;

    int fd = listener_open("metrics.listen", listen, error);
    if (fd < 0)
        return NULL;
    endpoint->server =
        MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, answer, &endpoint->sources,
                         MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
                         MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
    if (!endpoint->server) {
        error_set(error, ERROR_INTERNAL, "The HTTP server for metrics.listen did not start");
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
