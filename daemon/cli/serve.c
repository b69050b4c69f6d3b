#include "cli/command.h"
#include "service/service.h"

static ExitStatus run(Invocation *invocation, GError **error)
{
    bool well = command_parse(invocation, NULL, 0, 0, error) && command_load_settings(invocation, error) &&
                service_run(invocation->settings, error);
    return well ? EXIT_OK : EXIT_FAILED;
}

const Command serve_command = {
    .name = "serve",
    .summary = "Run the daemon: load the tickets that arrive on Kafka, and publish their events",
    .run = run,
};
