#include "catalogue/staging/staging.h"
#include "catalogue/store/file_store.h"
#include "cli/command.h"
#include "cli/support/print.h"

enum {
    SECONDS_PER_HOUR = 3600,
};

static bool prune_staged(Database *database, gint64 days, bool dry_run, gint64 *removed, GError **error)
{
    bool done = database_script(database, "BEGIN", error) && staging_prune(database, days, removed, error) &&
                (dry_run || database_commit(database, error));
    database_rollback(database);
    return done;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    gboolean dry_run = false;
    const GOptionEntry entries[] = {
        {"dry-run", 0, 0, G_OPTION_ARG_NONE, &dry_run, "Only count what would be removed", NULL},
        G_OPTION_ENTRY_NULL,
    };
    if (!command_parse(invocation, entries, 0, 0, error) || !command_open_database(invocation, error))
        return EXIT_FAILED;

    const Settings *settings = invocation->settings;
    Collected unused = {0};
    gint64 staged = 0;
    if (!store_collect(invocation->database, settings->pipeline.store, settings->gc_grace_hours * SECONDS_PER_HOUR,
                       dry_run, &unused, error) ||
        !prune_staged(invocation->database, settings->gc_staged_days, dry_run, &staged, error))
        return EXIT_FAILED;

    if (invocation->json) {
        g_autoptr(json_t) result = json_pack("{sbsIsIsI}", "dry_run", dry_run, "files", (json_int_t)unused.files,
                                             "bytes", (json_int_t)unused.bytes, "staged_records", (json_int_t)staged);
        print_json(result);
    } else {
        g_autofree char *size = g_format_size((guint64)unused.bytes);
        print_line("%s %" G_GINT64_FORMAT " unused file%s (%s) and %" G_GINT64_FORMAT " staged record%s.",
                   dry_run ? "Would remove" : "Removed", unused.files, unused.files == 1 ? "" : "s", size, staged,
                   staged == 1 ? "" : "s");
    }
    return EXIT_OK;
}

const Command gc_command = {
    .name = "gc",
    .summary = "Remove unused files from the store, and old staged records",
    .prints_data = true,
    .access = ACCESS_WRITE,
    .run = run,
};
