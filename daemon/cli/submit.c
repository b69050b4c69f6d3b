#include "cli/support/await_event.h"
#include "cli/support/ticket_arguments.h"

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_autofree char *key = NULL;
    g_auto(Waiting) waiting = {0};
    const GOptionEntry entries[] = {
        {"key", 0, 0, G_OPTION_ARG_STRING, &key, "Tickets with one key run in order (default: the user)", "KEY"},
        WAITING_OPTIONS(waiting),
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(json_t) ticket = ticket_from_arguments(invocation, entries, NULL, error);
    if (!ticket || !command_load_settings(invocation, error))
        return EXIT_USAGE;
    Receipt receipt = {0};
    if (!waiting_begin(&waiting, invocation, error) ||
        !ticket_post(&invocation->settings->kafka, ticket, key ? key : json_get_text(ticket, "user"), &receipt, error))
        return EXIT_FAILED;
    return waiting_end(&waiting, invocation, json_get_text(ticket, "id"), receipt, error);
}

const Command submit_command = {
    .name = "submit",
    .arguments = "TYPE FILE...",
    .summary = "Post a ticket to Kafka",
    .prints_data = true,
    .run = run,
};
