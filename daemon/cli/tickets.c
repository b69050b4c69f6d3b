#include "catalogue/query/tickets/tickets.h"
#include "base/text.h"
#include "base/values/moment.h"
#include "cli/command.h"
#include "cli/support/print.h"
#include "ticket/ledger/ledger.h"

#include <stdio.h>

#define TABLE_ROW "%-24s  %-18s  %-14s  %-12s  %s%s%s"

enum {
    TICKETS_A_PAGE = 200,
};

typedef struct {
    int limit;
    char *statuses;
    char *type;
    char *user;
    char *code;
    char *since;
} ListFlags;

static void flags_clear(ListFlags *flags)
{
    g_free(flags->statuses);
    g_free(flags->type);
    g_free(flags->user);
    g_free(flags->code);
    g_free(flags->since);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ListFlags, flags_clear)

static const char *text_or_dash(const json_t *event, const char *key)
{
    const char *text = json_get_text(event, key);
    return text ? text : "-";
}

static char *describe_flight(const json_t *flight)
{
    const char *blocker = json_get_text(flight, "waits_for");
    if (!g_str_equal(json_get_text(flight, "state"), "running"))
        return g_strconcat("since ", json_get_text(flight, "since"), blocker ? "; waits for ticket " : NULL, blocker,
                           NULL);
    g_autofree char *progress =
        progress_describe(json_get_text(flight, "stage"), (size_t)json_integer_value(json_object_get(flight, "done")),
                          (size_t)json_integer_value(json_object_get(flight, "total")), json_get_text(flight, "unit"));
    return g_strconcat("since ", json_get_text(flight, "since"), "; ", progress, NULL);
}

static void print_table(const json_t *events)
{
    print_line(TABLE_ROW, "FINISHED", "STATUS", "TYPE", "USER", "TICKET", "", "");
    for (size_t i = 0; i < json_array_size(events); i++) {
        const json_t *event = json_array_get(events, i);
        g_autofree char *gist = json_object_get(event, "state") ? describe_flight(event) : describe_counts(event);
        bool reverted = json_is_true(json_object_get(event, "reverted"));
        print_line(TABLE_ROW, text_or_dash(event, "finished_at"), reverted ? "reverted" : text_or_dash(event, "status"),
                   text_or_dash(event, "ticket_type"), text_or_dash(event, "user"), text_or_dash(event, "ticket_id"),
                   *gist ? ": " : "", gist);
    }
}

static bool read_filter(Arena *arena, const ListFlags *flags, TicketFilter *filter, GError **error)
{
    *filter = (TicketFilter){.type = flags->type, .user = flags->user, .code = flags->code};
    Moment since;
    if (!command_read_since(flags->since, &since, error))
        return false;
    filter->since = flags->since ? arena_strdup(arena, since.text) : NULL;
    return !flags->statuses || ticket_filter_add_statuses(filter, arena, "--status", flags->statuses, error);
}

/* An event may be large, so a long list is read in pages. */
static json_t *list_recent(const Invocation *invocation, const TicketFilter *filter, size_t count, GError **error)
{
    g_autoptr(Query) query = query_begin(invocation->database, AUDIENCE_STAFF, error);
    if (!query)
        return NULL;
    g_autoptr(json_t) events = json_array();
    for (Page page = {0}; !page.ended && json_array_size(events) < count;) {
        page.limit = MIN(count - json_array_size(events), TICKETS_A_PAGE);
        g_autoptr(json_t) more = query_tickets(query, filter, &page, error);
        if (!more)
            return NULL;
        json_array_extend(events, more);
    }
    return g_steal_pointer(&events);
}

/* Only an event makes it succeed, so that a script may wait for that. */
static ExitStatus print_ticket(const Invocation *invocation, const char *id, GError **error)
{
    g_autoptr(Query) query = query_begin(invocation->database, AUDIENCE_STAFF, error);
    g_autoptr(json_t) flight = query ? query_flight(query, id, error) : NULL;
    if (!flight)
        return EXIT_FAILED;
    bool is_in_flight = !json_is_null(flight);
    g_autoptr(json_t) event = ledger_whole_event(invocation->database, id, error);
    if (!event && !(is_in_flight && error_is(*error, ERROR_NOT_FOUND)))
        return EXIT_FAILED;
    g_clear_error(error);

    if (invocation->json)
        print_json(event ? event : flight);
    else if (event)
        print_event(event);
    if (is_in_flight) {
        g_autofree char *progress = describe_flight(flight);
        g_autofree char *printable = text_printable(id);
        (void)fprintf(invocation->json ? stderr : stdout, "Ticket %s%s is %s %s\n", printable,
                      event ? " was posted again, and" : "", json_get_text(flight, "state"), progress);
    }
    return event ? EXIT_OK : EXIT_REFUSED;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_auto(ListFlags) flags = {.limit = 20};
    const GOptionEntry entries[] = {
        {"limit", 'n', 0, G_OPTION_ARG_INT, &flags.limit, "How many tickets to list (20)", "N"},
        {"status", 0, 0, G_OPTION_ARG_STRING, &flags.statuses,
         "Only those with this status, or queued or running; a list has commas", "S"},
        {"type", 0, 0, G_OPTION_ARG_STRING, &flags.type, "Only those of this type", "T"},
        {"user", 0, 0, G_OPTION_ARG_STRING, &flags.user, "Only those of this user", "U"},
        {"code", 0, 0, G_OPTION_ARG_STRING, &flags.code, "Only those with a problem of this code", "C"},
        {"since", 0, 0, G_OPTION_ARG_STRING, &flags.since, "Only those since " MOMENT_FORMS, "TIME"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(Arena) arena = arena_new();
    TicketFilter filter = {0};
    if (!command_parse(invocation, entries, 0, 1, error) || !read_filter(arena, &flags, &filter, error))
        return EXIT_USAGE;
    const char *id = invocation->arguments[0];
    if (id && (flags.statuses || flags.type || flags.user || flags.code || flags.since)) {
        error_set(error, ERROR_USAGE, "Give either a ticket's ID, or flags that choose the tickets to list");
        return EXIT_USAGE;
    }
    if (!command_open_database(invocation, error))
        return EXIT_FAILED;
    if (id)
        return print_ticket(invocation, arena_take(arena, g_utf8_make_valid(id, -1)), error);
    g_autoptr(json_t) events = list_recent(invocation, &filter, (size_t)MAX(flags.limit, 0), error);
    if (!events)
        return EXIT_FAILED;
    (invocation->json ? print_json : print_table)(events);
    return EXIT_OK;
}

const Command tickets_command = {
    .name = "tickets",
    .arguments = "[ID]",
    .summary = "List tickets, or print one ticket's progress or latest event, uncut",
    .prints_data = true,
    .run = run,
};
