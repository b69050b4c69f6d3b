#include "catalogue/query/query.h"

Query *query_begin(Database *database, Audience audience, GError **error)
{
    g_assert(!database_has_state(database, PQTRANS_INTRANS));
    if (!database_script(database, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", error))
        return NULL;
    return g_memdup2(&(Query){database, audience == AUDIENCE_PUBLIC}, sizeof(Query));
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
