#include "catalogue/query/tickets.h"
#include "cli/command.h"
#include "cli/support/print.h"
#include "ticket/ledger.h"

#define TABLE_ROW "%-24s  %-18s  %-14s  %-12s  %s%s%s"

enum {
    TICKETS_A_PAGE = 200,
};

static const char *text_or_dash(const json_t *event, const char *key)
{
    const char *text = json_get_text(event, key);
    return text ? text : "-";
}

static void print_table(const json_t *events)
{
    print_line(TABLE_ROW, "FINISHED", "STATUS", "TYPE", "USER", "TICKET", "", "");
    for (size_t i = 0; i < json_array_size(events); i++) {
        const json_t *event = json_array_get(events, i);
        g_autofree char *counts = describe_counts(event);
        bool reverted = json_is_true(json_object_get(event, "reverted"));
        print_line(TABLE_ROW, text_or_dash(event, "finished_at"), reverted ? "reverted" : text_or_dash(event, "status"),
                   text_or_dash(event, "ticket_type"), text_or_dash(event, "user"), text_or_dash(event, "ticket_id"),
                   *counts ? ": " : "", counts);
    }
}

/* An event may be large, so a long list is read in pages. */
static json_t *list_recent(Database *database, size_t count, GError **error)
{
    g_autoptr(Query) query = query_begin(database, AUDIENCE_STAFF, error);
    if (!query)
        return NULL;
    g_autoptr(json_t) events = json_array();
    for (Page page = {0}; !page.ended && json_array_size(events) < count;) {
        page.limit = MIN(count - json_array_size(events), TICKETS_A_PAGE);
        g_autoptr(json_t) more = query_tickets(query, &(TicketFilter){0}, &page, error);
        if (!more)
            return NULL;
        json_array_extend(events, more);
    }
    return g_steal_pointer(&events);
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    int limit = 20;
    const GOptionEntry entries[] = {
        {"limit", 'n', 0, G_OPTION_ARG_INT, &limit, "How many tickets to list (20)", "N"},
        G_OPTION_ENTRY_NULL,
    };
    if (!command_parse(invocation, entries, 0, 1, error) || !command_open_database(invocation, error))
        return EXIT_FAILED;
    g_autofree char *id = invocation->arguments[0] ? g_utf8_make_valid(invocation->arguments[0], -1) : NULL;
    g_autoptr(json_t) result = id ? ledger_whole_event(invocation->database, id, error)
                                  : list_recent(invocation->database, (size_t)MAX(limit, 0), error);
    if (!result)
        return EXIT_FAILED;
    if (invocation->json)
        print_json(result);
    else if (id)
        print_event(result);
    else
        print_table(result);
    return EXIT_OK;
}

const Command tickets_command = {
    .name = "tickets",
    .arguments = "[ID]",
    .summary = "List recent tickets, or print one ticket's latest event, uncut",
    .prints_data = true,
    .run = run,
};
