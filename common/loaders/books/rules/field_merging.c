#include "loaders/books/rules/field_merging.h"

#include "base/values/identifiers.h"
#include "catalogue/terms/terms.h"

#include <string.h>

/* Declares `column` for each member of the table's struct that has a book field, and is no list of rows. */
#define EACH_COLUMN(column, table)                                                                                  \
    for (int is_stored = 0; is_stored <= 1; is_stored++)                                                            \
        for (const StoredColumn *column = is_stored ? stored_tables[table].columns : stored_tables[table].unstored; \
             column->name; column++)                                                                                \
            if (column->field)

static FieldSet fields_with_values(TableId table, const void *object)
{
    FieldSet fields = 0;
    EACH_COLUMN (column, table)
        if (!(column->traits & IS_IMPLIED) && column_has_value(column, object))
            fields |= FIELD_BIT(column->field);
    for (const StoredList *list = stored_tables[table].lists; list->name; list++)
        if (list->field && list_of(list, object)->count > 0)
            fields |= FIELD_BIT(list->field);
    return fields;
}

void fields_fill(TableId table, void *to, const void *from, FieldSet fields)
{
    fields &= fields_with_values(table, from) & ~fields_with_values(table, to);
    EACH_COLUMN (column, table)
        if (fields & FIELD_BIT(column->field))
            memcpy(G_STRUCT_MEMBER_P(to, column->offset), G_STRUCT_MEMBER_P(from, column->offset), column_size(column));
    for (const StoredList *list = stored_tables[table].lists; list->name; list++)
        if (fields & FIELD_BIT(list->field))
            *list_of(list, to) = *list_of(list, from);
}

/* Whether the first item says all that the second does. `table` is that of items which are rows. */
typedef bool (*Covers)(TableId table, const void *kept, const void *other);

static bool text_covers(G_GNUC_UNUSED TableId table, const void *kept, const void *other)
{
    return !other || g_strcmp0(kept, other) == 0;
}

static bool pair_covers(G_GNUC_UNUSED TableId table, const void *kept, const void *other)
{
    const Pair *a = kept;
    const Pair *b = other;
    return g_str_equal(a->key, b->key) && g_str_equal(a->text, b->text);
}

/* A stored map's keys are in no order. */
static bool list_covers(TableId table, const List *kept, const List *other, Covers covers)
{
    size_t at = 0;
    LIST_EACH (const void, item, other) {
        at = covers == pair_covers ? 0 : at;
        while (at < kept->count && !covers(table, kept->items[at], item))
            at++;
        if (at++ == kept->count)
            return false;
    }
    return true;
}

static bool column_covers(TableId table, const StoredColumn *column, const void *kept, const void *other)
{
    if (column->type != COLUMN_BOOL && !column_has_value(column, other))
        return true;
    const void *a = G_STRUCT_MEMBER_P(kept, column->offset);
    const void *b = G_STRUCT_MEMBER_P(other, column->offset);
    switch (column->type) {
    case COLUMN_TEXT:
        return column->traits & IGNORES_CASE ? doi_equal(*(char *const *)a, *(char *const *)b)
                                             : text_covers(table, *(char *const *)a, *(char *const *)b);
    case COLUMN_TERM:
        return text_covers(table, term_id(*(const Term *const *)a), term_id(*(const Term *const *)b));
    case COLUMN_TEXTS:
        return list_covers(table, a, b, text_covers);
    case COLUMN_PAIRS:
        return list_covers(table, a, b, pair_covers);
    default:
        return memcmp(a, b, column_size(column)) == 0;
    }
}

static bool row_covers(TableId table, const void *kept, const void *other)
{
    if (table == TABLE_WORK_TERM)
        return text_covers(table, term_id(kept), term_id(other));
    EACH_COLUMN (column, table)
        if (!column_covers(table, column, kept, other))
            return false;
    return true;
}

FieldSet fields_lacking(TableId table, const void *kept, const void *other)
{
    FieldSet lacking = 0;
    EACH_COLUMN (column, table)
        if (!column_covers(table, column, kept, other))
            lacking |= FIELD_BIT(column->field);
    for (const StoredList *list = stored_tables[table].lists; list->name; list++)
        if (list->field && !list_covers(list->table, list_of(list, kept), list_of(list, other), row_covers))
            lacking |= FIELD_BIT(list->field);
    return lacking & fields_with_values(table, other);
}

bool contributors_lack(const List *kept, const List *other)
{
    return !list_covers(TABLE_CONTRIBUTOR, kept, other, row_covers);
}
