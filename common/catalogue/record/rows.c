#include "catalogue/record/rows.h"

typedef struct {
    Arena *arena;
    List rows;
    gint64 record_id;
    bool with_components;
} RowWalk;

/* Unique within a work. Two versions of a book may both have a component in one language, such as an annex. */
static const char *language_set(Arena *arena, const Expression *expression)
{
    const List *tags = expression_tags(expression);
    if (tags->count <= 1 && !expression->version_languages)
        return list_first(tags);
    const char *set = list_join_sorted(arena, tags, ",");
    return expression->version_languages ? arena_printf(arena, "%s@%s", set, expression->version_languages) : set;
}

static void walk_row(RowWalk *walk, TableId table, void *object, RowPlace place);

static void walk_list(RowWalk *walk, const StoredList *list, const StoredRow *owner)
{
    const List *objects = list_of(list, owner->object);
    for (size_t i = 0; i < objects->count && (list->table != TABLE_WORK || walk->with_components); i++)
        walk_row(walk, list->table, objects->items[i],
                 (RowPlace){*row_id(owner), (gint64)i + 1, walk->record_id, list->role});
}

/* The rows with no stamps of their own come right behind the one whose stamps stand for them. */
static void walk_row(RowWalk *walk, TableId table, void *object, RowPlace place)
{
    StoredRow *row = ARENA_NEW(walk->arena, StoredRow);
    *row = (StoredRow){table, object, place};
    if (table == TABLE_EXPRESSION)
        row->place.label = language_set(walk->arena, object);
    list_append(walk->arena, &walk->rows, row);
    for (int stamped = 0; stamped <= 1; stamped++)
        for (const StoredList *list = stored_tables[table].lists; list->name; list++)
            if (G_STRUCT_MEMBER(List, object, list->offset).count > 0 && table_has_ids(list->table) == stamped)
                walk_list(walk, list, row);
}

List record_rows(Arena *arena, const Work *record)
{
    g_assert(!record->container);
    RowWalk walk = {.arena = arena, .record_id = record->id, .with_components = true};
    walk_row(&walk, TABLE_WORK, (void *)record, (RowPlace){record->parent_id, record->position, record->id});
    return walk.rows;
}

List work_rows(Arena *arena, const Work *work)
{
    RowWalk walk = {.arena = arena};
    walk_row(&walk, TABLE_WORK, (void *)work, (RowPlace){0});
    return walk.rows;
}

/* Points the row at its owner, and returns the owner's list to which it belongs. */
static List *hang_from(void *owner, const StoredRow *row)
{
    if (row->table == TABLE_WORK)
        ((Work *)row->object)->container = owner;
    else if (row->table == TABLE_EXPRESSION)
        ((Expression *)row->object)->work = owner;
    else if (row->table == TABLE_MANIFESTATION)
        ((Manifestation *)row->object)->expression = owner;
    const StoredList *list = stored_tables[stored_tables[row->table].owner].lists;
    while (list->table != row->table || (list->role && !g_str_equal(list->role, row->place.label))) {
        list++;
        g_assert(list->name);
    }
    return list_of(list, owner);
}

void records_of_rows(Arena *arena, const List *rows, List *records)
{
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_int64_hash, g_int64_equal);
    LIST_EACH (const StoredRow, row, rows)
        if (row_id(row))
            g_hash_table_insert(by_id, row_id(row), row->object);

    LIST_EACH (const StoredRow, row, rows) {
        g_assert(row->object);
        Work *work = row->table == TABLE_WORK ? row->object : NULL;
        if (work)
            work->position = row->place.position;
        if (work && work->id == row->place.record_id) {
            work->parent_id = row->place.owner;
            list_append(arena, records, work);
        } else {
            list_append(arena, hang_from(g_hash_table_lookup(by_id, &row->place.owner), row), row->object);
        }
    }
}

StoredRow *row_new(Arena *arena, TableId table)
{
    StoredRow *row = ARENA_NEW(arena, StoredRow);
    row->table = table;
    row->object = arena_alloc(arena, stored_tables[table].size);
    return row;
}

gint64 *row_id(const StoredRow *row)
{
    switch (row->table) {
    case TABLE_WORK:
        return &((Work *)row->object)->id;
    case TABLE_EXPRESSION:
        return &((Expression *)row->object)->id;
    case TABLE_MANIFESTATION:
        return &((Manifestation *)row->object)->id;
    default:
        return NULL;
    }
}

Stamps *row_stamps(const StoredRow *row)
{
    switch (row->table) {
    case TABLE_WORK:
        return &((Work *)row->object)->stamps;
    case TABLE_EXPRESSION:
        return &((Expression *)row->object)->stamps;
    case TABLE_MANIFESTATION:
        return &((Manifestation *)row->object)->stamps;
    default:
        return NULL;
    }
}
