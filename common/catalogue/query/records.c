#include "catalogue/query/records.h"

#include "catalogue/record/state.h"

bool query_records(const Query *query, const RecordFilter *filter, Page *page, Arena *arena, List *records,
                   GError **error)
{
    g_autofree char *ids = filter->ids ? database_array(filter->ids) : NULL;
    g_autoptr(Rows) rows =
        database_query(query->database, SQL(page_of_records),
                       PARAMETERS(BOOLEAN(query->is_public), NUMBER(page->after), NUMBER(page->limit), ids,
                                  filter->origin, filter->type, filter->parent_id ? NUMBER(filter->parent_id) : NULL),
                       error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++)
        list_append(arena, records, state_to_record(arena, rows_text(rows, row, 1)));
    page_pass(page, rows);
    return true;
}

json_t *query_author_labels(const Query *query, const List *records, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List ids = {0};
    LIST_EACH (const Work, record, records)
        list_append(arena, &ids, arena_strdup(arena, NUMBER(record->id)));
    g_autofree char *array = database_array(&ids);
    g_autoptr(Rows) rows = database_query(query->database, SQL(author_labels), PARAMETERS(array), error);
    return rows ? json_loads(rows_text(rows, 0, 0), 0, NULL) : NULL;
}
