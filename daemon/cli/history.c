#include "catalogue/query/changes.h"
#include "cli/command.h"
#include "cli/support/print.h"

enum {
    CHANGES_A_PAGE = 100,
};

static void print_entry(const json_t *entry)
{
    const char *user = json_get_text(entry, "user");
    print_line("%s  %s by ticket %s (%s%s%s)%s", json_get_text(entry, "finished_at"), json_get_text(entry, "action"),
               json_get_text(entry, "ticket_id"), json_get_text(entry, "ticket_type"), user ? ", " : "",
               user ? user : "", json_is_true(json_object_get(entry, "reverted")) ? ", since reverted" : "");
    print_changes(json_object_get(entry, "changes"));
}

static json_t *read_changes(Database *database, const char *name, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Query) query = query_begin(database, AUDIENCE_STAFF, error);
    Found found = {0};
    if (!query || !query_find(query, arena, name, true, &found, error))
        return NULL;

    g_autoptr(json_t) entries = json_array();
    for (Page page = {CHANGES_A_PAGE}; !page.ended;) {
        g_autoptr(json_t) more = query_changes(query, &found, &page, error);
        if (!more)
            return NULL;
        json_array_extend(entries, more);
    }
    return g_steal_pointer(&entries);
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    if (!command_parse(invocation, NULL, 1, 1, error) || !command_open_database(invocation, error))
        return EXIT_FAILED;

    g_autoptr(json_t) entries = read_changes(invocation->database, invocation->arguments[0], error);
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
