/* The daemon: starts its parts, runs the main loop, and stops them.
 *
 *   consumer -> scheduler -> workers -> outbox -> relay -> publisher
 *
 * SIGHUP reloads the settings. The first SIGTERM or SIGINT lets the running tickets finish; the second rolls them
 * back. */
#pragma once

#include "settings/settings.h"

/* Returns when it has stopped. An outage is no failure; wrong settings and a database of another version are. */
bool service_run(Settings *settings, GError **error);
