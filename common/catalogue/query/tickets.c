#include "catalogue/query/tickets.h"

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
    g_autoptr(Rows) rows = database_query(query->database, SQL(page_of_tickets),
                                          PARAMETERS(NUMBER(page->after ? page->after : G_MAXINT64),
                                                     NUMBER(page->limit), filter->status, filter->type, filter->user),
                                          error);
    if (!rows)
        return NULL;
    json_t *summaries = json_array();
    for (int row = 0; row < rows_count(rows); row++)
        json_array_append_new(summaries, summary_of(rows, row));
    page_pass(page, rows);
    return summaries;
}
