#include "catalogue/query/query.h"

enum {
    BYTES_A_PAGE = 4 * 1024 * 1024,
};

Query *query_begin(Database *database, Audience audience, GError **error)
{
    g_assert(!database_has_state(database, PQTRANS_INTRANS));
    if (!database_script(database, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", error))
        return NULL;
    bool is_unmasked = audience == AUDIENCE_PUBLIC_UNMASKED;
    Query query = {database, audience == AUDIENCE_PUBLIC || is_unmasked, audience == AUDIENCE_PRIVATE, is_unmasked};
    return g_memdup2(&query, sizeof query);
}

void query_free(Query *query)
{
    if (!query)
        return;
    database_rollback(query->database);
    g_free(query);
}

bool query_allow_pauses(const Query *query, GError **error)
{
    return database_script(query->database, "SET LOCAL idle_in_transaction_session_timeout = 0", error);
}

void page_pass(Page *page, const Rows *rows)
{
    int count = rows_count(rows);
    page->ended = count == 0 || (size_t)count < page->limit;
    if (count > 0)
        page->after = rows_number(rows, count - 1, 0);
}

typedef struct {
    Page *page;
    RowDescriber describe;
    void *data;
    json_t *items;
    size_t bytes;
} PageFilling;

static bool add_item(const Rows *row, void *data)
{
    PageFilling *filling = data;
    json_t *item = filling->describe(row, filling->data);
    if (!item)
        return true;
    filling->bytes += json_dumpb(item, NULL, 0, JSON_COMPACT);
    json_array_append_new(filling->items, item);
    filling->page->after = rows_number(row, 0, 0);
    return filling->bytes < BYTES_A_PAGE;
}

json_t *page_read(Page *page, const Query *query, const char *sql, Parameters parameters, RowDescriber describe,
                  void *data, GError **error)
{
    g_autoptr(json_t) items = json_array();
    PageFilling filling = {page, describe, data, items};
    if (!database_each(query->database, sql, parameters, add_item, &filling, error))
        return NULL;
    page->ended = json_array_size(items) < MAX(page->limit, 1) && filling.bytes < BYTES_A_PAGE;
    return g_steal_pointer(&items);
}

void page_turn(Page *page)
{
    *page = (Page){page->limit, .part = page->part + 1};
}
