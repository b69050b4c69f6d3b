#include "catalogue/description/description.h"

#include <string.h>

#include <stddef.h>

/* clang-format off */
#define TABLE(id, name, Struct, owner) static const StoredColumn columns_of_##Struct[] = {
#define FIELD(Struct, name, type, ...) {#name, COLUMN_##type, offsetof(Struct, name), __VA_ARGS__},
#define COLUMN(Struct, name, member, type, ...) {#name, COLUMN_##type, offsetof(Struct, member), __VA_ARGS__},
#define PLACE(name, type, member) {#name, COLUMN_##type, offsetof(RowPlace, member), IN_PLACE},
#define END_TABLE {0}};
#include "catalogue/description/record.def"

#define TABLE(id, name, Struct, owner) static const StoredColumn unstored_of_##Struct[] = {
#define UNSTORED(Struct, name, type, field) {#name, COLUMN_##type, offsetof(Struct, name), 0, field},
#define END_TABLE {0}};
#include "catalogue/description/record.def"

#define TABLE(id, name, Struct, owner) static const StoredList lists_of_##Struct[] = {
#define ROWS(Struct, name, table, ...) {#name, table, offsetof(Struct, name), __VA_ARGS__},
#define END_TABLE {0}};
#include "catalogue/description/record.def"
/* clang-format on */

const StoredTable stored_tables[TABLE_COUNT] = {
#define TABLE(id, name, Struct, owner) \
    {name, owner, sizeof(Struct), columns_of_##Struct, unstored_of_##Struct, lists_of_##Struct},
#include "catalogue/description/record.def"
};

static const char *const labels[BOOK_FIELD_COUNT] = {
#define BOOK_FIELD(id, label) [id] = (label),
#include "catalogue/description/record.def"
};

const char *table_owner_column(TableId table)
{
    const StoredColumn *column = stored_tables[table].columns;
    while (!(column->traits & IN_PLACE) || column->offset != offsetof(RowPlace, owner))
        column++;
    return column->name;
}

bool table_has_ids(TableId table)
{
    return table == TABLE_WORK || table == TABLE_EXPRESSION || table == TABLE_MANIFESTATION;
}

size_t column_size(const StoredColumn *column)
{
    static const size_t sizes[] = {
        [COLUMN_TEXT] = sizeof(char *),  [COLUMN_TIME] = sizeof(char *),    [COLUMN_NUMBER] = sizeof(gint64),
        [COLUMN_COUNT] = sizeof(gint64), [COLUMN_DECIMAL] = sizeof(double), [COLUMN_BOOL] = sizeof(bool),
        [COLUMN_FLAG] = sizeof(Flag),    [COLUMN_TERM] = sizeof(Term *),    [COLUMN_TEXTS] = sizeof(List),
        [COLUMN_PAIRS] = sizeof(List),
    };
    return sizes[column->type];
}

bool column_has_value(const StoredColumn *column, const void *object)
{
    static const List nothing = {0};
    if (column->type == COLUMN_TEXTS || column->type == COLUMN_PAIRS)
        return G_STRUCT_MEMBER(List, object, column->offset).count > 0;
    return memcmp(G_STRUCT_MEMBER_P(object, column->offset), &nothing, column_size(column)) != 0;
}

bool column_is_masked(const StoredColumn *column)
{
    return (column->type == COLUMN_TEXT || column->type == COLUMN_TEXTS || column->type == COLUMN_PAIRS) &&
           !(column->traits & (IS_IDENTIFIER | IN_PLACE));
}

List *list_of(const StoredList *list, const void *owner)
{
    return G_STRUCT_MEMBER_P(owner, list->offset);
}

const char *book_field_label(BookField field)
{
    return labels[field];
}

BookField book_field_at(TableId table, size_t offset)
{
    for (const StoredColumn *column = stored_tables[table].columns; column->name; column++)
        if (column->offset == offset && column->field)
            return column->field;
    for (const StoredList *list = stored_tables[table].lists; list->name; list++)
        if (list->offset == offset)
            return list->field;
    return BOOK_NONE;
}
