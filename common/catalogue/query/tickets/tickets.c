#include "catalogue/query/tickets/tickets.h"

#include "base/problems.h"
#include "base/system/progress.h"
#include "base/text.h"
#include "base/values/moment.h"

/* The parts of the list. */
enum {
    IN_FLIGHT,
    ANSWERED,
};

static const char *const STATUSES[] = {
    "queued", "running", "completed", "previewed", "needs_confirmation", "rejected", "failed", NULL,
};

bool ticket_filter_add_statuses(TicketFilter *filter, Arena *arena, const char *flag, const char *text, GError **error)
{
    g_auto(GStrv) words = g_strsplit(text, ",", -1);
    for (char **word = words; *word; word++) {
        if (!g_strv_contains(STATUSES, g_strstrip(*word)))
            return error_set(error, ERROR_USAGE, "%s takes %s; not \"%s\"", flag,
                             arena_take(arena, g_strjoinv(", ", (char **)STATUSES)), *word);
        list_append(arena, &filter->statuses, arena_strdup(arena, *word));
    }
    return true;
}

static bool check_code(const char *text, GError **error)
{
    Nearest nearest = {.wanted = text};
    for (ProblemCode code = 0; code < PROBLEM_CODE_COUNT; code++) {
        if (g_str_equal(problem_code_name(code), text))
            return true;
        nearest_offer(&nearest, problem_code_name(code), problem_code_name(code));
    }
    return error_set(error, ERROR_USAGE, "There is no problem code \"%s\"%s%s%s", text,
                     nearest.best ? ". Did you mean \"" : "", nearest.best ? nearest.best : "",
                     nearest.best ? "\"?" : "");
}

/* The columns of page_of_tickets.sql. */
enum {
    RUN_ID,
    EVENT,
    UNDONE,
    CODES,
};

static json_t *summary_of(const Rows *row, G_GNUC_UNUSED void *unused)
{
    json_t *event = rows_json(row, 0, EVENT);
    json_object_del(event, "records");
    json_object_del(event, "problems");
    json_object_del(event, "files_erased");
    json_object_del(event, "truncated");
    json_object_set_new(event, "reverted", json_boolean(rows_flag(row, 0, UNDONE)));
    json_object_set_new(event, "codes", rows_json(row, 0, CODES));
    return event;
}

/* The columns of list_flights.sql. */
enum {
    PLACE,
    TICKET_ID,
    TYPE,
    USER,
    CONTEXT,
    STATE,
    STAGE,
    DONE,
    TOTAL,
    UNIT,
    SINCE,
    NOTED_AT,
    WAITS_FOR,
};

static json_t *flight_of(const Rows *row, G_GNUC_UNUSED void *unused)
{
    const char *context = rows_text(row, 0, CONTEXT);
    bool running = rows_text(row, 0, STAGE) != NULL;
    json_t *flight = json_pack("{ss ss? ss? so}", "ticket_id", rows_text(row, 0, TICKET_ID), "ticket_type",
                               rows_text(row, 0, TYPE), "user", rows_text(row, 0, USER), "context",
                               context ? json_loads(context, JSON_DECODE_ANY, NULL) : json_object());
    json_object_set_new(flight, "state", json_string(rows_text(row, 0, STATE)));
    json_object_set_new(flight, "status", json_string(rows_text(row, 0, STATE)));
    json_object_set_new(flight, "stage",
                        json_string(running ? rows_text(row, 0, STAGE) : progress_stage_name(PROGRESS_WAITING)));
    json_object_set_new(flight, "done", json_integer(rows_number(row, 0, DONE)));
    json_object_set_new(flight, "total",
                        rows_text(row, 0, TOTAL) ? json_integer(rows_number(row, 0, TOTAL)) : json_null());
    json_object_set_new(flight, "unit",
                        json_string(running ? rows_text(row, 0, UNIT) : progress_stage_unit(PROGRESS_WAITING)));
    json_object_set_new(flight, "waits_for", json_pack("s?", rows_text(row, 0, WAITS_FOR)));
    json_object_set_new(flight, "since", json_string(moment_from_database(rows_text(row, 0, SINCE)).text));
    json_object_set_new(flight, "at", json_string(moment_from_database(rows_text(row, 0, NOTED_AT)).text));
    return flight;
}

static json_t *read_flights(const Query *query, const TicketFilter *filter, const char *states, const char *ticket_id,
                            Page *page, GError **error)
{
    g_autoptr(Rows) standby = database_query(query->database, "SELECT pg_is_in_recovery()", NO_PARAMETERS, error);
    page->ended = true;
    if (!standby || rows_flag(standby, 0, 0))
        return standby ? json_array() : NULL;
    return page_read(page, query, SQL(list_flights),
                     PARAMETERS(NUMBER(page->after), NUMBER(page->limit), states, filter->type, filter->user,
                                filter->since, ticket_id),
                     flight_of, NULL, error);
}

json_t *query_flight(const Query *query, const char *ticket_id, GError **error)
{
    g_autoptr(json_t) flights = read_flights(query, &(TicketFilter){0}, NULL, ticket_id, &(Page){1}, error);
    if (!flights)
        return NULL;
    return json_array_size(flights) > 0 ? json_incref(json_array_get(flights, 0)) : json_null();
}

static bool wants_answered(const TicketFilter *filter)
{
    LIST_EACH (const char, status, &filter->statuses)
        if (!g_str_equal(status, "queued") && !g_str_equal(status, "running"))
            return true;
    return filter->statuses.count == 0;
}

json_t *query_tickets(const Query *query, const TicketFilter *filter, Page *page, GError **error)
{
    if (filter->code && !check_code(filter->code, error))
        return NULL;
    g_autofree char *statuses = filter->statuses.count > 0 ? database_array(&filter->statuses) : NULL;
    bool has_flights = page->part == IN_FLIGHT && statuses && !filter->code;
    g_autoptr(json_t) items = has_flights ? read_flights(query, filter, statuses, NULL, page, error) : json_array();
    if (!items || (has_flights && !page->ended))
        return g_steal_pointer(&items);
    if (page->part == IN_FLIGHT)
        page_turn(page);
    page->ended = !wants_answered(filter);
    if (page->ended)
        return g_steal_pointer(&items);

    Page rest = {page->limit - json_array_size(items), page->after};
    g_autoptr(json_t) answered = page_read(&rest, query, SQL(page_of_tickets),
                                           PARAMETERS(NUMBER(rest.after), NUMBER(rest.limit), statuses, filter->type,
                                                      filter->user, filter->code, filter->since),
                                           summary_of, NULL, error);
    *page = (Page){page->limit, rest.after, rest.ended, ANSWERED};
    return json_array_extend(items, answered) == 0 ? g_steal_pointer(&items) : NULL;
}

json_t *query_summary(const Query *query, const char *since, GError **error)
{
    g_autoptr(Rows) rows = database_query(query->database, SQL(summarise_tickets), PARAMETERS(since), error);
    return rows ? json_pack("{sssoso}", "since", since, "hours", rows_json(rows, 0, 0), "codes", rows_json(rows, 0, 1))
                : NULL;
}
