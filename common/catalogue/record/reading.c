#include "catalogue/record/reading.h"

#include "catalogue/record/columns.h"

static const TableId owner_tables[TABLE_COUNT] = {
    [TABLE_WORK_TERM] = TABLE_WORK,     [TABLE_CONTRIBUTOR] = TABLE_WORK,         [TABLE_SUBJECT] = TABLE_WORK,
    [TABLE_EXPRESSION] = TABLE_WORK,    [TABLE_MANIFESTATION] = TABLE_EXPRESSION, [TABLE_FILE] = TABLE_MANIFESTATION,
    [TABLE_LINK] = TABLE_MANIFESTATION,
};

static void append_column(GString *sql, const StoredColumn *column, ReadFlags flags)
{
    bool as_public = flags & READ_AS_PUBLIC;
    bool masks = as_public && !(column->traits & (IS_IDENTIFIER | IN_PLACE));
    if (as_public && (column->traits & IS_PRIVATE))
        g_string_append(sql, "NULL");
    else if ((column->traits & IS_PARTLY_PRIVATE) && (flags & (READ_AS_PUBLIC | READ_PUBLIC_FIELDS)))
        g_string_append_printf(sql, "public_fields(%s, (SELECT public_fields FROM installation))", column->name);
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
        append_column(sql, column, flags);
        g_string_append(sql, column[1].name ? ", " : "");
        if (table != TABLE_WORK && (column->traits & IN_PLACE) && column->offset == offsetof(RowPlace, owner))
            key = column->name;
    }
    const char *source = table == TABLE_FILE && (flags & READ_AS_PUBLIC) ? "public_file" : stored_tables[table].name;
    g_string_append_printf(sql, " FROM %s WHERE %s = ANY ($1) ORDER BY %s, position", source, key, key);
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

typedef struct {
    Arena *arena;
    Arena *scratch;
    List rows;
    const char *ids[TABLE_COUNT]; /* of the rows that were found, as arrays */
} Reading;

static void take_rows(Reading *reading, TableId table, const Rows *result)
{
    List ids = {0};
    for (int index = 0; index < rows_count(result); index++) {
        StoredRow *row = row_of_result(reading->arena, table, result, index);
        list_append(reading->scratch, &reading->rows, row);
        if (row_id(row))
            list_append(reading->scratch, &ids, rows_text(result, index, 0));
    }
    reading->ids[table] = database_array_in(reading->scratch, &ids);
}

/* Reads the tables from *next on that hang from the same one, in one round trip. */
static bool read_siblings(Database *database, Reading *reading, TableId *next, const char *owners, ReadFlags flags,
                          GError **error)
{
    g_autoptr(GPtrArray) answers = g_ptr_array_new_with_free_func((GDestroyNotify)answer_free);
    TableId first = *next;
    do
        g_ptr_array_add(answers, database_ask(database, statement_for((*next)++, flags), PARAMETERS(owners)));
    while (first != TABLE_WORK && *next < TABLE_COUNT && owner_tables[*next] == owner_tables[first]);
    for (TableId table = first; table < *next; table++) {
        const Rows *result = database_answer(database, answers->pdata[table - first], error);
        if (!result)
            return false;
        take_rows(reading, table, result);
    }
    return true;
}

bool records_read(Database *database, Arena *arena, const List *ids, ReadFlags flags, List *records, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    Reading reading = {arena, scratch};
    for (TableId next = 0; ids->count > 0 && next < TABLE_COUNT;) {
        const char *owners = next == TABLE_WORK ? database_array_in(scratch, ids) : reading.ids[owner_tables[next]];
        if (!read_siblings(database, &reading, &next, owners, flags, error))
            return false;
    }
    records_of_rows(arena, &reading.rows, records);
    return true;
}
