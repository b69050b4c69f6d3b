#include "cli/support/run_here.h"
#include "cli/support/ticket_arguments.h"

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_autoptr(json_t) ticket = ticket_from_arguments(invocation, NULL, NULL, error);
    if (!ticket)
        return EXIT_USAGE;
    /* Suppliers have no settings, so only a file that is asked for is read. */
    if (!invocation->config && !g_getenv("ACCESSION_CONFIG"))
        invocation->settings = settings_default();
    if (!command_load_settings(invocation, error))
        return EXIT_USAGE;
    return run_arguments_here(invocation, pipeline_check, ticket, error);
}

const Command check_command = {
    .name = "check",
    .arguments = "TYPE FILE...",
    .summary = "Read and validate files, with no database or settings",
    .prints_data = true,
    .run = run,
};
