/* A record as rows, and rows as records. */
#include "catalogue/record/columns.h"

typedef struct {
    Arena *arena;
    List rows;
    gint64 record_id;
} Walk;

static void add_row(Walk *walk, TableId table, const void *object, gint64 owner, gint64 position, const char *label)
{
    StoredRow *row = ARENA_NEW(walk->arena, StoredRow);
    *row = (StoredRow){table, (void *)object, {owner, position, walk->record_id, label}};
    list_append(walk->arena, &walk->rows, row);
}

/* Unique within a work. Two versions of a book may both have a component in one language, such as an annex. */
static const char *language_set(Arena *arena, const Expression *expression)
{
    const List *tags = expression_tags(expression);
    if (tags->count <= 1 && !expression->version_languages)
        return list_first(tags);
    const char *set = list_join_sorted(arena, tags, ",");
    return expression->version_languages ? arena_printf(arena, "%s@%s", set, expression->version_languages) : set;
}

static void add_rows(Walk *walk, TableId table, const List *objects, gint64 owner, const char *label)
{
    for (size_t i = 0; i < objects->count; i++)
        add_row(walk, table, objects->items[i], owner, (gint64)i + 1, label);
}

static void walk_expression(Walk *walk, const Expression *expression, gint64 work_id, gint64 position)
{
    add_row(walk, TABLE_EXPRESSION, expression, work_id, position, language_set(walk->arena, expression));
    gint64 manifestations = 0;
    LIST_EACH (const Manifestation, manifestation, &expression->manifestations) {
        add_row(walk, TABLE_MANIFESTATION, manifestation, expression->id, ++manifestations, NULL);
        add_rows(walk, TABLE_FILE, &manifestation->files, manifestation->id, NULL);
        add_rows(walk, TABLE_LINK, &manifestation->links, manifestation->id, NULL);
    }
}

static void walk_work(Walk *walk, const Work *work, gint64 parent_id, gint64 position)
{
    add_row(walk, TABLE_WORK, work, parent_id, position, NULL);
    for (const TermRole *role = term_roles; role->name; role++)
        add_rows(walk, TABLE_WORK_TERM, G_STRUCT_MEMBER_P(work, role->offset), work->id, role->name);
    add_rows(walk, TABLE_CONTRIBUTOR, &work->contributors, work->id, NULL);
    add_rows(walk, TABLE_SUBJECT, &work->subjects, work->id, NULL);
    for (size_t i = 0; i < work->expressions.count; i++)
        walk_expression(walk, work->expressions.items[i], work->id, (gint64)i + 1);
    for (size_t i = 0; i < work->components.count; i++)
        walk_work(walk, work->components.items[i], work->id, (gint64)i + 1);
}

List record_rows(Arena *arena, const Work *record)
{
    g_assert(!record->container);
    Walk walk = {.arena = arena, .record_id = record->id};
    walk_work(&walk, record, record->parent_id, record->position);
    return walk.rows;
}

static List *terms_in_role(Work *work, const char *name)
{
    const TermRole *role = term_roles;
    while (role[1].name && !g_str_equal(role->name, name))
        role++;
    return G_STRUCT_MEMBER_P(work, role->offset);
}

/* Points the row at its owner, and returns the owner's list to which it belongs. */
static List *hang_from(void *owner, const StoredRow *row)
{
    switch (row->table) {
    case TABLE_WORK:
        ((Work *)row->object)->container = owner;
        return &((Work *)owner)->components;
    case TABLE_WORK_TERM:
        return terms_in_role(owner, row->place.label);
    case TABLE_CONTRIBUTOR:
        return &((Work *)owner)->contributors;
    case TABLE_SUBJECT:
        return &((Work *)owner)->subjects;
    case TABLE_LINK:
        return &((Manifestation *)owner)->links;
    case TABLE_EXPRESSION:
        ((Expression *)row->object)->work = owner;
        return &((Work *)owner)->expressions;
    case TABLE_MANIFESTATION:
        ((Manifestation *)row->object)->expression = owner;
        return &((Expression *)owner)->manifestations;
    default:
        return &((Manifestation *)owner)->files;
    }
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
