#include "catalogue/record/reading.h"

#include "catalogue/record/columns.h"

static const TableId owner_tables[TABLE_COUNT] = {
    [TABLE_WORK_TERM] = TABLE_WORK,     [TABLE_CONTRIBUTOR] = TABLE_WORK,         [TABLE_SUBJECT] = TABLE_WORK,
    [TABLE_EXPRESSION] = TABLE_WORK,    [TABLE_MANIFESTATION] = TABLE_EXPRESSION, [TABLE_FILE] = TABLE_MANIFESTATION,
    [TABLE_LINK] = TABLE_MANIFESTATION,
};

static void append_column(GString *sql, const StoredColumn *column, bool as_public)
{
    bool masks = as_public && !(column->traits & (IS_IDENTIFIER | IN_PLACE));
    if (as_public && (column->traits & IS_PRIVATE))
        g_string_append(sql, "NULL");
    else if (column->type == COLUMN_TEXTS || column->type == COLUMN_PAIRS)
        g_string_append_printf(sql, masks ? "masked_throughout(to_jsonb(%s))" : "to_jsonb(%s)", column->name);
    else
        g_string_append_printf(sql, masks && column->type == COLUMN_TEXT ? "masked(%s)" : "%s", column->name);
}

/* Selects the rows that hang from the ids in $1. It is interned, since statements are prepared by their address. */
static const char *statement_for(TableId table, ReadFlags flags)
{
    g_autoptr(GString) sql = g_string_new("SELECT ");
    const char *key = flags & READ_NO_COMPONENTS ? "id" : "record_id";
    for (const StoredColumn *column = stored_tables[table].columns; column->name; column++) {
        append_column(sql, column, flags & READ_AS_PUBLIC);
        g_string_append(sql, column[1].name ? ", " : "");
        if (table != TABLE_WORK && (column->traits & IN_PLACE) && column->offset == offsetof(RowPlace, owner))
            key = column->name;
    }
    g_string_append_printf(sql, " FROM %s WHERE %s = ANY ($1) ORDER BY %s, position", stored_tables[table].name, key,
                           key);
    return g_intern_string(sql->str);
}

static StoredRow *row_of_result(Arena *arena, TableId table, const Rows *result, int index)
{
    StoredRow *row = row_new(arena, table);
    const StoredColumn *columns = stored_tables[table].columns;
    for (int column = 0; columns[column].name; column++) {
        const char *text = rows_text(result, index, column);
        if (text)
            column_from_text(arena, &columns[column], row, text);
    }
    return row;
}

bool records_read(Database *database, Arena *arena, const List *ids, ReadFlags flags, List *records, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    const char *found[TABLE_COUNT] = {0};
    List rows = {0};
    for (TableId table = 0; ids->count > 0 && table < TABLE_COUNT; table++) {
        const char *owners = table == TABLE_WORK ? database_array_in(scratch, ids) : found[owner_tables[table]];
        g_autoptr(Rows) result = database_query(database, statement_for(table, flags), PARAMETERS(owners), error);
        if (!result)
            return false;
        List own_ids = {0};
        for (int index = 0; index < rows_count(result); index++) {
            StoredRow *row = row_of_result(arena, table, result, index);
            list_append(scratch, &rows, row);
            if (row_id(row))
                list_append(scratch, &own_ids, rows_text(result, index, 0));
        }
        found[table] = database_array_in(scratch, &own_ids);
    }
    records_of_rows(arena, &rows, records);
    return true;
}
