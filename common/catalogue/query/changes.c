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
    return page_read(
        page, query, SQL(page_of_changes),
        PARAMETERS(BOOLEAN(query->is_public), NUMBER(page->after), NUMBER(page->limit), found->kind, found->key),
        describe, error);
}
