#include "catalogue/record/writing.h"

/* How a column comes out of the array that row_to_arrays makes for it. */
static const struct {
    const char *element;
    const char *cast;
} passages[] = {
    [COLUMN_TEXT] = {"text", ""},
    [COLUMN_TIME] = {"timestamptz", ""},
    [COLUMN_NUMBER] = {"bigint", ""},
    [COLUMN_COUNT] = {"bigint", ""},
    [COLUMN_DECIMAL] = {"text", "::numeric"},
    [COLUMN_BOOL] = {"boolean", ""},
    [COLUMN_FLAG] = {"boolean", ""},
    [COLUMN_TERM] = {"text", ""},
    [COLUMN_TEXTS] = {"text", "::text[]"},
    [COLUMN_PAIRS] = {"jsonb", ""},
};

/* It is interned, since statements are prepared by their address. */
static const char *insert_statement(TableId table, bool replaces)
{
    const StoredColumn *columns = stored_tables[table].columns;
    g_autoptr(GString) sql = g_string_new(NULL);
    g_string_printf(sql, "INSERT INTO %s (", stored_tables[table].name);
    for (const StoredColumn *column = columns; column->name; column++)
        g_string_append(g_string_append(sql, column->name), column[1].name ? ", " : ") SELECT ");
    for (int i = 0; columns[i].name; i++)
        g_string_append_printf(sql, "%sunnest($%d::%s[])%s", i > 0 ? ", " : "", i + 1,
                               passages[columns[i].type].element, passages[columns[i].type].cast);
    for (int i = 1; replaces && columns[i].name; i++)
        g_string_append_printf(sql, "%s%s = excluded.%s", i > 1 ? ", " : " ON CONFLICT (id) DO UPDATE SET ",
                               columns[i].name, columns[i].name);
    return g_intern_string(sql->str);
}

static void *make_statements(G_GNUC_UNUSED void *nothing)
{
    static const char *statements[TABLE_COUNT];
    for (TableId table = 0; table < TABLE_COUNT; table++)
        statements[table] = insert_statement(table, false);
    return statements;
}

static void queue_rows(Database *database, const char *sql, const List *rows)
{
    g_autoptr(Arrays) arrays = arrays_new();
    LIST_EACH (const StoredRow, row, rows) {
        row_to_arrays(row, arrays);
        if (arrays_are_full(arrays))
            arrays_queue(arrays, database, sql);
    }
    arrays_queue(arrays, database, sql);
}

void rows_insert(Database *database, TableId table, const List *rows)
{
    static GOnce once = G_ONCE_INIT;
    const char *const *statements = g_once(&once, make_statements, NULL);
    if (rows->count > 0)
        queue_rows(database, statements[table], rows);
}

void works_replace(Database *database, const List *rows)
{
    if (rows->count > 0)
        queue_rows(database, insert_statement(TABLE_WORK, true), rows);
}
