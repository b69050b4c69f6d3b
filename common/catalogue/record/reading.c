#include "catalogue/record/reading.h"

#include "catalogue/record/rows.h"

static void append_masked(GString *sql, TableId table, const StoredColumn *column, const char *value)
{
    const char *mask = column->type == COLUMN_TEXT ? "masked" : "masked_throughout";
    const char *origin = table == TABLE_WORK ? "origin" : "(SELECT origin FROM work WHERE id = work_id)";
    if (column->traits & IS_TITLE)
        g_string_append_printf(sql,
                               "CASE WHEN may_need_mask(%1$s::text) AND %2$s = 'bepress' THEN %3$s(%1$s) ELSE %1$s END",
                               value, origin, mask);
    else
        g_string_append_printf(sql, "%s(%s)", mask, value);
}

static void append_column(GString *sql, TableId table, const StoredColumn *column, ReadFlags flags)
{
    bool as_public = flags & READ_AS_PUBLIC;
    bool is_list = column->type == COLUMN_TEXTS || column->type == COLUMN_PAIRS;
    g_autofree char *value = g_strdup_printf(is_list ? "to_jsonb(%s)" : "%s", column->name);
    if (as_public && (column->traits & IS_PRIVATE))
        g_string_append(sql, "NULL");
    else if ((column->traits & IS_PARTLY_PRIVATE) && (flags & (READ_AS_PUBLIC | READ_PUBLIC_FIELDS)))
        g_string_append_printf(sql, "public_fields(%s, (SELECT public_fields FROM installation))", column->name);
    else if (as_public && !(flags & READ_UNMASKED) && column_is_masked(column))
        append_masked(sql, table, column, value);
    else
        g_string_append(sql, value);
}

/* Selects the rows that hang from the ids in $1. It is interned, since statements are prepared by their address. */
static const char *statement_for(TableId table, ReadFlags flags)
{
    g_autoptr(GString) sql = g_string_new("SELECT ");
    const char *key = table != TABLE_WORK ? table_owner_column(table) : flags & READ_NO_COMPONENTS ? "id" : "record_id";
    for (const StoredColumn *column = stored_tables[table].columns; column->name; column++) {
        append_column(sql, table, column, flags);
        g_string_append(sql, column[1].name ? ", " : "");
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
} FoundRows;

static void take_rows(FoundRows *found, TableId table, const Rows *result)
{
    List ids = {0};
    for (int index = 0; index < rows_count(result); index++) {
        StoredRow *row = row_of_result(found->arena, table, result, index);
        list_append(found->scratch, &found->rows, row);
        if (row_id(row))
            list_append(found->scratch, &ids, rows_text(result, index, 0));
    }
    found->ids[table] = database_array_in(found->scratch, &ids);
}

/* Reads the tables that hang from `owner`, in one round trip. */
static bool read_owned(Database *database, FoundRows *found, TableId owner, ReadFlags flags, GError **error)
{
    g_autoptr(GPtrArray) answers = g_ptr_array_new_with_free_func((GDestroyNotify)answer_free);
    for (TableId table = owner + 1; table < TABLE_COUNT; table++)
        if (stored_tables[table].owner == owner)
            g_ptr_array_add(answers,
                            database_ask(database, statement_for(table, flags), PARAMETERS(found->ids[owner])));
    guint answered = 0;
    for (TableId table = owner + 1; table < TABLE_COUNT; table++) {
        if (stored_tables[table].owner != owner)
            continue;
        const Rows *result = database_answer(database, answers->pdata[answered++], error);
        if (!result)
            return false;
        take_rows(found, table, result);
    }
    return true;
}

bool records_read(Database *database, Arena *arena, const List *ids, ReadFlags flags, List *records, GError **error)
{
    if (ids->count == 0)
        return true;
    g_autoptr(Arena) scratch = arena_new();
    FoundRows found = {arena, scratch};
    g_autoptr(Rows) works =
        database_query(database, statement_for(TABLE_WORK, flags), PARAMETERS(database_array_in(scratch, ids)), error);
    if (!works)
        return false;
    take_rows(&found, TABLE_WORK, works);
    for (TableId owner = 0; owner < TABLE_COUNT; owner++)
        if (table_has_ids(owner) && !read_owned(database, &found, owner, flags, error))
            return false;
    records_of_rows(arena, &found.rows, records);
    return true;
}
