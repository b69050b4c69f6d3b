#include "cli/support/run_here.h"

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_autofree char *user = NULL;
    const GOptionEntry entries[] = {
        {"user", 0, 0, G_OPTION_ARG_STRING, &user, "Who cancels it (else your login name)", "NAME"},
        G_OPTION_ENTRY_NULL,
    };
    if (!command_parse(invocation, entries, 1, 1, error) || !command_open_database(invocation, error))
        return EXIT_FAILED;
    g_autofree char *id = g_uuid_string_random();
    g_autoptr(json_t) ticket =
        json_pack("{ss ss so s{so}}", "id", id, "type", "cancel", "user", json_text(user ? user : g_get_user_name()),
                  "options", "ticket", json_text(invocation->arguments[0]));
    return run_arguments_here(invocation, pipeline_run, ticket, error);
}

const Command cancel_command = {
    .name = "cancel",
    .arguments = "ID",
    .summary = "Stop a queued or running ticket, through the database",
    .prints_data = true,
    .access = ACCESS_WRITE,
    .run = run,
};
