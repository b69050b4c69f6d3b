#include "cli/command.h"

#include "database/migrations.h"
#include "database/statistics.h"

void invocation_clear(Invocation *invocation)
{
    g_strfreev(invocation->arguments);
    g_free(invocation->config);
    database_free(invocation->database);
    g_clear_pointer(&invocation->settings, settings_unref);
}

bool command_parse(Invocation *invocation, const GOptionEntry *entries, int fewest, int most, GError **error)
{
    const Command *command = invocation->command;
    g_auto(GStrv) rest = NULL;
    const GOptionEntry shared[] = {
        {"config", 0, 0, G_OPTION_ARG_FILENAME, &invocation->config,
         "The settings file (else $ACCESSION_CONFIG, else /etc/accession/accession.yaml)", "FILE"},
        {"json", 0, command->prints_data ? 0 : G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_NONE, &invocation->json,
         "Print JSON, for programs", NULL},
        {G_OPTION_REMAINING, 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_FILENAME_ARRAY, &rest, NULL, NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autofree char *name = g_strconcat("accession ", command->name, NULL);
    g_set_prgname(name);
    g_autoptr(GOptionContext) context = g_option_context_new(command->arguments);
    g_option_context_set_summary(context, command->summary);
    if (entries)
        g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_add_main_entries(context, shared, NULL);

    g_autoptr(GError) fault = NULL;
    if (!g_option_context_parse_strv(context, &invocation->arguments, &fault))
        return error_set(error, ERROR_USAGE, "%s; see `%s --help`", fault->message, name);
    g_strfreev(invocation->arguments);
    invocation->arguments = rest ? g_steal_pointer(&rest) : g_new0(char *, 1);

    int count = (int)g_strv_length(invocation->arguments);
    if (count < fewest || (most >= 0 && count > most))
        return error_set(error, ERROR_USAGE, "Usage: %s [OPTION...] %s", name,
                         command->arguments ? command->arguments : "");
    return true;
}

bool command_load_settings(Invocation *invocation, GError **error)
{
    if (!invocation->settings)
        invocation->settings = settings_load(invocation->config, error);
    if (invocation->settings)
        settings_apply_log_level(invocation->settings);
    return invocation->settings != NULL;
}

bool command_connect(Invocation *invocation, GError **error)
{
    if (!command_load_settings(invocation, error))
        return false;
    const Settings *settings = invocation->settings;
    invocation->database = database_connect(settings->database_url, invocation->command->access,
                                            settings->pipeline.limits.idle_transaction_seconds, error);
    return invocation->database != NULL;
}

bool command_open_database(Invocation *invocation, GError **error)
{
    return command_connect(invocation, error) && migrations_check(invocation->database, error) &&
           statistics_refresh_now(invocation->database, error);
}

bool command_read_since(const char *text, Moment *since, GError **error)
{
    gint64 milliseconds = 0;
    if (text && !moment_parse(text, &milliseconds))
        return error_set(error, ERROR_USAGE, "--since takes " MOMENT_FORMS "; not \"%s\"", text);
    *since = moment_at(milliseconds);
    return true;
}

ExitStatus command_exit_for(Status status)
{
    if (status == STATUS_COMPLETED || status == STATUS_PREVIEWED)
        return EXIT_OK;
    return status == STATUS_FAILED ? EXIT_FAILED : EXIT_REFUSED;
}
