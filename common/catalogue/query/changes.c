#include "catalogue/query/changes.h"

#include "base/values/moment.h"
#include "catalogue/history/history.h"

/* The columns of page_of_changes.sql after those that history_describe reads. */
enum {
    TICKET_ID = 8,
    TICKET_TYPE,
    USER,
    FINISHED_AT,
    UNDONE,
};

static json_t *describe(const Rows *rows, int row)
{
    json_t *change = json_pack("{ssssss?sssb}", "ticket_id", rows_text(rows, row, TICKET_ID), "ticket_type",
                               rows_text(rows, row, TICKET_TYPE), "user", rows_text(rows, row, USER), "finished_at",
                               moment_from_database(rows_text(rows, row, FINISHED_AT)).text, "reverted",
                               rows_flag(rows, row, UNDONE));
    json_object_update_new(change, history_describe(rows, row));
    return change;
}

json_t *query_changes(const Query *query, const Found *found, Page *page, GError **error)
{
    g_autoptr(Rows) rows = database_query(
        query->database, SQL(page_of_changes),
        PARAMETERS(BOOLEAN(query->is_public), NUMBER(page->after), NUMBER(page->limit), found->kind, found->key),
        error);
    if (!rows)
        return NULL;
    json_t *changes = json_array();
    for (int row = 0; row < rows_count(rows); row++)
        json_array_append_new(changes, describe(rows, row));
    page_pass(page, rows);
    return changes;
}
