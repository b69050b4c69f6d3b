#include "catalogue/query/tickets.h"

#include "base/system/progress.h"
#include "base/values/moment.h"

/* The columns of page_of_tickets.sql. */
enum {
    RUN_ID,
    EVENT,
    UNDONE,
};

static json_t *summary_of(const Rows *rows, int row)
{
    json_t *event = json_loads(rows_text(rows, row, EVENT), 0, NULL);
    json_object_del(event, "records");
    json_object_del(event, "problems");
    json_object_del(event, "files_erased");
    json_object_del(event, "truncated");
    json_object_set_new(event, "reverted", json_boolean(rows_flag(rows, row, UNDONE)));
    return event;
}

json_t *query_tickets(const Query *query, const TicketFilter *filter, Page *page, GError **error)
{
    g_autofree char *statuses = filter->statuses.count > 0 ? database_array(&filter->statuses) : NULL;
    g_autoptr(Rows) rows =
        database_query(query->database, SQL(page_of_tickets),
                       PARAMETERS(NUMBER(page->after ? page->after : G_MAXINT64), NUMBER(page->limit), statuses,
                                  filter->type, filter->user, filter->code, filter->since, filter->ticket_id),
                       error);
    if (!rows)
        return NULL;
    json_t *summaries = json_array();
    for (int row = 0; row < rows_count(rows); row++)
        json_array_append_new(summaries, summary_of(rows, row));
    page_pass(page, rows);
    return summaries;
}

/* The columns of list_flights.sql. */
enum {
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
};

static json_t *flight_of(const Rows *rows, int row)
{
    const char *context = rows_text(rows, row, CONTEXT);
    bool running = rows_text(rows, row, STAGE) != NULL;
    json_t *flight = json_pack("{ss ss? ss? so}", "ticket_id", rows_text(rows, row, TICKET_ID), "ticket_type",
                               rows_text(rows, row, TYPE), "user", rows_text(rows, row, USER), "context",
                               context ? json_loads(context, JSON_DECODE_ANY, NULL) : json_object());
    json_object_set_new(flight, "state", json_string(rows_text(rows, row, STATE)));
    json_object_set_new(flight, "status", json_string(rows_text(rows, row, STATE)));
    json_object_set_new(flight, "stage",
                        json_string(running ? rows_text(rows, row, STAGE) : progress_stage_name(PROGRESS_WAITING)));
    json_object_set_new(flight, "done", json_integer(rows_number(rows, row, DONE)));
    json_object_set_new(flight, "total",
                        rows_text(rows, row, TOTAL) ? json_integer(rows_number(rows, row, TOTAL)) : json_null());
    json_object_set_new(flight, "unit",
                        json_string(running ? rows_text(rows, row, UNIT) : progress_stage_unit(PROGRESS_WAITING)));
    json_object_set_new(flight, "since", json_string(moment_from_database(rows_text(rows, row, SINCE)).text));
    json_object_set_new(flight, "at", json_string(moment_from_database(rows_text(rows, row, NOTED_AT)).text));
    return flight;
}

json_t *query_flights(const Query *query, const TicketFilter *filter, size_t limit, GError **error)
{
    g_autoptr(Rows) standby = database_query(query->database, "SELECT pg_is_in_recovery()", NO_PARAMETERS, error);
    if (!standby || rows_flag(standby, 0, 0) || filter->code)
        return standby ? json_array() : NULL;
    g_autofree char *states = filter->statuses.count > 0 ? database_array(&filter->statuses) : NULL;
    g_autoptr(Rows) rows = database_query(
        query->database, SQL(list_flights),
        PARAMETERS(NUMBER(limit), states, filter->type, filter->user, filter->since, filter->ticket_id), error);
    json_t *flights = rows ? json_array() : NULL;
    for (int row = 0; rows && row < rows_count(rows); row++)
        json_array_append_new(flights, flight_of(rows, row));
    return flights;
}
