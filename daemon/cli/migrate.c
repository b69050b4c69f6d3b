#include "base/log.h"
#include "catalogue/description/record_functions.h"
#include "catalogue/query/public_fields.h"
#include "catalogue/search/index.h"
#include "catalogue/store/owner.h"
#include "catalogue/terms/terms.h"
#include "cli/command.h"
#include "cli/support/print.h"
#include "database/migrations.h"

/* A database may be migrated from a machine that does not see the store, so a fault here is only a warning. */
static void claim_store(Database *database, const char *store)
{
    g_autoptr(GError) fault = NULL;
    if (!store_claim(database, store, NULL, CLAIM_THOROUGHLY, &fault))
        log_write(LOG_LEVEL_WARNING, NULL, "%s", fault->message);
}

/* What a migration needs the program for. */
static bool fill_in(Database *database, GError **error)
{
    return record_functions_install(database, error) && terms_install(database, error) &&
           search_index_missing(database, error);
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    gboolean adopt = false;
    const GOptionEntry entries[] = {
        {"adopt-store", 0, 0, G_OPTION_ARG_NONE, &adopt, "Make the store this database's own, whatever it holds", NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GPtrArray) applied = g_ptr_array_new();
    if (!command_parse(invocation, entries, 0, 0, error) || !command_connect(invocation, error) ||
        !migrations_apply(invocation->database, fill_in, applied, error) ||
        !public_fields_publish(invocation->database, invocation->settings->public_fields, error))
        return EXIT_FAILED;
    const char *store = invocation->settings->pipeline.store;
    if (!adopt)
        claim_store(invocation->database, store);
    else if (!store_adopt(invocation->database, store, error))
        return EXIT_FAILED;

    g_autoptr(json_t) result = json_pack("{s[]}", "applied");
    for (guint i = 0; i < applied->len; i++) {
        json_array_append_new(json_object_get(result, "applied"), json_string(applied->pdata[i]));
        if (!invocation->json)
            print_line("Applied %s", (const char *)applied->pdata[i]);
    }
    if (adopt && !invocation->json)
        print_line("The store at %s is this database's.", store);
    if (invocation->json)
        print_json(result);
    else
        print_line("The database is up to date.");
    return EXIT_OK;
}

const Command migrate_command = {
    .name = "migrate",
    .summary = "Bring the database to this version",
    .prints_data = true,
    .access = ACCESS_WRITE,
    .run = run,
};
