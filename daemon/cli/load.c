#include "catalogue/query/public_fields.h"
#include "cli/support/run_here.h"
#include "cli/support/ticket_arguments.h"

static ExitStatus run_ticket_file(Invocation *invocation, const char *path, GError **error)
{
    g_autofree char *text = NULL;
    gsize size = 0;
    g_autoptr(GError) fault = NULL;
    if (!g_file_get_contents(g_str_equal(path, "-") ? "/dev/stdin" : path, &text, &size, &fault)) {
        error_set(error, ERROR_USAGE, "%s", fault->message);
        return EXIT_USAGE;
    }
    return run_here(invocation, pipeline_run, &(Message){.value = text, .size = size}, error);
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_autofree char *ticket_file = NULL;
    const GOptionEntry entries[] = {
        {"ticket", 0, 0, G_OPTION_ARG_FILENAME, &ticket_file,
         "Run this ticket in JSON (- for standard input), under the daemon's fetch rules", "FILE"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(json_t) ticket = ticket_from_arguments(invocation, entries, &ticket_file, error);
    if (!ticket || !command_open_database(invocation, error) ||
        !public_fields_publish(invocation->database, invocation->settings->public_fields, error))
        return EXIT_FAILED;
    return ticket_file ? run_ticket_file(invocation, ticket_file, error)
                       : run_arguments_here(invocation, pipeline_run, ticket, error);
}

const Command load_command = {
    .name = "load",
    .arguments = "TYPE FILE...",
    .summary = "Run a ticket here and now, without Kafka",
    .prints_data = true,
    .access = ACCESS_WRITE,
    .run = run,
};
