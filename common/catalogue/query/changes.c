#include "catalogue/query/changes.h"

#include "base/values/moment.h"
#include "catalogue/history/history.h"

/* The columns of page_of_changes.sql after those that history_describe reads. */
enum {
    TICKET_ID = 9,
    TICKET_TYPE,
    USER,
    FINISHED_AT,
    UNDONE,
};

static json_t *describe(const Rows *row, void *pair)
{
    json_t *entry = history_describe(row, pair);
    if (!entry)
        return NULL;
    json_t *change =
        json_pack("{ssssss?sssb}", "ticket_id", rows_text(row, 0, TICKET_ID), "ticket_type",
                  rows_text(row, 0, TICKET_TYPE), "user", rows_text(row, 0, USER), "finished_at",
                  moment_from_database(rows_text(row, 0, FINISHED_AT)).text, "reverted", rows_flag(row, 0, UNDONE));
    json_object_update_new(change, entry);
    return change;
}

json_t *query_changes(const Query *query, const Found *found, Page *page, GError **error)
{
    g_auto(StatePair) pair = {0};
    return page_read(
        page, query, SQL(page_of_changes),
        PARAMETERS(BOOLEAN(query->is_public), NUMBER(page->after), NUMBER(page->limit), found->kind, found->key),
        describe, &pair, error);
}
