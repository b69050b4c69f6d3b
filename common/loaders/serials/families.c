#include "loaders/serials/families.h"

enum {
    BATCH_ROWS = 1000,
};

/* An ISSN or a record, in a forest whose trees are the families. */
typedef struct Member {
    struct Member *parent;
    List rows; /* of a root */
} Member;

typedef struct {
    Arena *arena;
    GHashTable *members;
} Forest;

static Member *family_of(const Forest *forest, const char *name)
{
    Member *member = g_hash_table_lookup(forest->members, name);
    if (!member) {
        member = ARENA_NEW(forest->arena, Member);
        member->parent = member;
        g_hash_table_insert(forest->members, arena_strdup(forest->arena, name), member);
    }
    for (; member->parent != member; member = member->parent)
        member->parent = member->parent->parent;
    return member;
}

static void join(const Forest *forest, const char *one, const char *other)
{
    Member *family = other ? family_of(forest, other) : NULL;
    if (family)
        family_of(forest, one)->parent = family;
}

static bool join_to_record(const Rows *row, void *forest)
{
    join(forest, rows_text(row, 0, 0), rows_text(row, 0, 1));
    return true;
}

void serial_row_list_issns(Arena *arena, const SerialRow *row, List *issns)
{
    list_append(arena, issns, row->issn);
    if (row->translation_of)
        list_append(arena, issns, row->translation_of);
    if (row->other_media)
        list_append(arena, issns, row->other_media);
}

bool serial_batches(Arena *arena, const List *rows, Database *database, List *batches, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(GHashTable) members = g_hash_table_new(g_str_hash, g_str_equal);
    Forest forest = {scratch, members};
    List issns = {0};
    LIST_EACH (const SerialRow, row, rows) {
        join(&forest, row->issn, row->translation_of);
        join(&forest, row->issn, row->other_media);
        serial_row_list_issns(scratch, row, &issns);
    }
    g_autofree char *array = database ? database_array(&issns) : NULL;
    if (database &&
        !database_each(database, SQL(find_serial_records), PARAMETERS(array), join_to_record, &forest, error))
        return false;

    List families = {0};
    LIST_EACH (const SerialRow, row, rows) {
        Member *family = family_of(&forest, row->issn);
        if (family->rows.count == 0)
            list_append(scratch, &families, family);
        list_append(scratch, &family->rows, row);
    }
    List *batch = NULL;
    LIST_EACH (const Member, family, &families) {
        if (!batch || batch->count >= BATCH_ROWS) {
            batch = ARENA_NEW(arena, List);
            list_append(arena, batches, batch);
        }
        LIST_EACH (const SerialRow, row, &family->rows)
            list_append(arena, batch, row);
    }
    return true;
}
