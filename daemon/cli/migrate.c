#include "catalogue/schema.h"
#include "cli/command.h"
#include "cli/print.h"

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_autoptr(GPtrArray) applied = g_ptr_array_new();
    if (!command_parse(invocation, NULL, 0, 0, error) || !command_connect(invocation, error) ||
        !schema_migrate(invocation->database, applied, error))
        return EXIT_FAILED;

    g_autoptr(json_t) result = json_pack("{s[]}", "applied");
    for (guint i = 0; i < applied->len; i++) {
        json_array_append_new(json_object_get(result, "applied"), json_string(applied->pdata[i]));
        if (!invocation->json)
            print_line("Applied %s", (const char *)applied->pdata[i]);
    }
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
    .run = run,
};
