/* The API's HTTP server. Each connection has a thread, and nothing is shared with the workers or /healthz but the
 * settings. */
#pragma once

#include "service/daemon_state.h"

typedef struct ApiServer ApiServer;

/* Listens on api.listen. `state` must outlive it. */
ApiServer *api_server_start(DaemonState *state, GError **error);

/* For the main loop to call now and then. It never waits. Says whether a request has ended since the last call. */
bool api_server_tidy(ApiServer *server);

/* Breaks off what is being answered. */
void api_server_free(ApiServer *server);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ApiServer, api_server_free)
