#include "catalogue/query/tickets/runs.h"

#include "catalogue/history/history.h"

void ticket_run_clear(TicketRun *run)
{
    json_decref(run->event);
    json_decref(run->ticket);
}

bool query_run(const Query *query, const char *ticket_id, const char *event_id, gint64 id, TicketRun *run,
               GError **error)
{
    g_autoptr(Rows) rows =
        database_query(query->database, SQL(find_run), PARAMETERS(ticket_id, event_id, NUMBER(id)), error);
    *run = (TicketRun){0};
    if (rows && rows_count(rows) > 0)
        *run =
            (TicketRun){rows_number(rows, 0, 0), rows_json(rows, 0, 1), rows_flag(rows, 0, 2), rows_json(rows, 0, 3)};
    return rows != NULL;
}

static json_t *slice(const json_t *entries, Page *page)
{
    json_t *items = json_array();
    while ((size_t)page->after < json_array_size(entries) && json_array_size(items) < page->limit)
        json_array_append(items, json_array_get(entries, (size_t)page->after++));
    page->ended = json_array_size(items) < page->limit;
    return items;
}

static json_t *entry_of(const Rows *row, G_GNUC_UNUSED void *unused)
{
    return rows_json(row, 0, 1);
}

json_t *query_run_list(const Query *query, const TicketRun *run, const char *list, Page *page, GError **error)
{
    g_assert(run->id > 0);
    if (!json_is_true(json_object_get(run->event, "truncated")))
        return slice(json_object_get(run->event, list), page);
    g_auto(StatePair) pair = {0};
    if (g_str_equal(list, "records") && g_strcmp0(json_get_text(run->event, "status"), "completed") == 0)
        return page_read(page, query, SQL(run_history),
                         PARAMETERS(NUMBER(run->id), NUMBER(page->after), HISTORY_ACTIONS, NUMBER(page->limit)),
                         history_describe_with_key, &pair, error);
    return page_read(page, query,
                     "SELECT position, entry FROM ticket_detail WHERE run_id = $1 AND list = $2 "
                     "AND position > $3::bigint ORDER BY position LIMIT $4",
                     PARAMETERS(NUMBER(run->id), list, NUMBER(page->after), NUMBER(page->limit)), entry_of, NULL,
                     error);
}
