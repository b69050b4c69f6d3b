#include "catalogue/history/history.h"
#include "catalogue/query/lookup.h"
#include "cli/command.h"
#include "cli/support/print.h"

static void print_entry(const json_t *entry)
{
    const char *user = json_get_text(entry, "user");
    print_line("%s  %s by ticket %s (%s%s%s)%s", json_get_text(entry, "finished_at"), json_get_text(entry, "action"),
               json_get_text(entry, "ticket_id"), json_get_text(entry, "ticket_type"), user ? ", " : "",
               user ? user : "", json_is_true(json_object_get(entry, "reverted")) ? ", since reverted" : "");
    print_changes(json_object_get(entry, "changes"));
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    Found found = {0};
    if (!command_parse(invocation, NULL, 1, 1, error) || !command_open_database(invocation, error) ||
        !lookup_find(invocation->database, arena, invocation->arguments[0], true, &found, error))
        return EXIT_FAILED;
    g_autoptr(json_t) entries = history_of_record(invocation->database, found.kind, found.key, error);
    if (!entries)
        return EXIT_FAILED;
    if (invocation->json)
        print_json(entries);
    else
        for (size_t i = 0; i < json_array_size(entries); i++)
            print_entry(json_array_get(entries, i));
    return EXIT_OK;
}

const Command history_command = {
    .name = "history",
    .arguments = "ID",
    .summary = "List the tickets that changed a record, and what they changed",
    .prints_data = true,
    .run = run,
};
