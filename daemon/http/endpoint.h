/* The HTTP endpoint: /metrics, /healthz and /readyz. It answers from a thread of its own. */
#pragma once

#include "service/metrics.h"

/* Returns NULL if all is well, else a new string that says what is not. It runs on the endpoint's thread, and must
 * not wait for PostgreSQL or Kafka. */
typedef char *(*EndpointProbe)(void *data);

typedef struct {
    Metrics *metrics;        /* must outlive the endpoint */
    EndpointProbe unhealthy; /* /healthz: would a restart help? */
    EndpointProbe unready;   /* /readyz: can tickets be loaded and answered? */
    void *data;
} EndpointSources;

typedef struct Endpoint Endpoint;

/* Listens on "host:port", "[v6 address]:port" or ":port". */
Endpoint *endpoint_start(const char *listen, EndpointSources sources, GError **error);

/* Stops listening, and returns when no probe is running. */
void endpoint_free(Endpoint *endpoint);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Endpoint, endpoint_free)
