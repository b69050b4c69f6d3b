#include "catalogue/query/records.h"

#include "catalogue/record/reading.h"
#include "catalogue/record/rows.h"

bool query_records(const Query *query, const RecordFilter *filter, Page *page, Arena *arena, List *records,
                   GError **error)
{
    g_autoptr(Rows) rows =
        filter_works(query, filter, SQL(page_of_records),
                     PARAMETERS(NUMBER(page->after), NUMBER(page->limit), BOOLEAN(query->is_public)), error);
    if (!rows)
        return false;
    List ids = rows_column(arena, rows, 0);
    page_pass(page, rows);
    return query_records_by_id(query, &ids, true, arena, records, error);
}

bool query_records_by_id(const Query *query, const List *ids, bool with_components, Arena *arena, List *records,
                         GError **error)
{
    ReadFlags flags = (query->is_public ? READ_AS_PUBLIC : 0) | (query->with_private ? 0 : READ_PUBLIC_FIELDS) |
                      (with_components ? 0 : READ_NO_COMPONENTS) | (query->is_unmasked ? READ_UNMASKED : 0);
    return records_read(query->database, arena, ids, flags, records, error);
}

bool query_parents(const Query *query, const List *records, Arena *arena, GHashTable *by_id, GError **error)
{
    List ids = {0};
    LIST_EACH (const Work, record, records)
        if (record->parent_id != 0 && !g_hash_table_contains(by_id, &record->parent_id))
            list_append(arena, &ids, arena_strdup(arena, NUMBER(record->parent_id)));
    List parents = {0};
    if (!query_records_by_id(query, &ids, false, arena, &parents, error))
        return false;
    LIST_EACH (Work, parent, &parents)
        g_hash_table_insert(by_id, &parent->id, parent);
    return parents.count == 0 || query_parents(query, &parents, arena, by_id, error);
}

static void note_term(Arena *arena, GHashTable *seen, List *ids, const Term *term)
{
    if (term && g_hash_table_add(seen, (char *)term->id))
        list_append(arena, ids, term->id);
}

json_t *query_labels(const Query *query, const List *records, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    List ids = {0};
    LIST_EACH (const Work, record, records) {
        note_term(arena, seen, &ids, record->periodicity);
        List rows = record_rows(arena, record);
        LIST_EACH (const StoredRow, row, &rows)
            if (row->table == TABLE_WORK_TERM)
                note_term(arena, seen, &ids, row->object);
            else if (row->table == TABLE_MANIFESTATION)
                note_term(arena, seen, &ids, ((const Manifestation *)row->object)->publisher);
    }
    g_autoptr(Rows) rows = database_query(
        query->database,
        "SELECT coalesce(json_object_agg(id, CASE WHEN $2 THEN masked(label) ELSE label END), '{}') FROM term "
        "WHERE id = ANY ($1)",
        PARAMETERS(database_array_in(arena, &ids), BOOLEAN(query->is_public)), error);
    return rows ? rows_json(rows, 0, 0) : NULL;
}

json_t *query_labels_of_all(const Query *query, GHashTable *by_id, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List records = {0};
    GHashTableIter each;
    gpointer record = NULL;
    for (g_hash_table_iter_init(&each, by_id); g_hash_table_iter_next(&each, NULL, &record);)
        list_append(arena, &records, record);
    return query_labels(query, &records, error);
}
