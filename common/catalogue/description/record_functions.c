#include "catalogue/description/record_functions.h"

#include "catalogue/description/description.h"

/* The functions keep the ids of a table's rows in an array that has its name and an "s". */
static const char *condition_of(Arena *arena, TableId table)
{
    return arena_printf(arena, "%s = ANY (%ss)", table_owner_column(table),
                        stored_tables[stored_tables[table].owner].name);
}

static void write_rows_by_table(Arena *arena, GString *sql)
{
    for (TableId table = TABLE_WORK + 1; table < TABLE_COUNT; table++)
        g_string_append_printf(sql,
                               ", '%1$s', (SELECT jsonb_agg(r ORDER BY %2$s, %3$sposition) FROM accession.%1$s r "
                               "WHERE %4$s)\n",
                               stored_tables[table].name, table_owner_column(table),
                               table == TABLE_WORK_TERM ? "role, " : "", condition_of(arena, table));
}

static void write_deletions(Arena *arena, GString *sql)
{
    for (TableId table = TABLE_COUNT - 1; table > TABLE_WORK; table--)
        g_string_append_printf(sql, "DELETE FROM accession.%s WHERE %s;\n", stored_tables[table].name,
                               condition_of(arena, table));
}

/* A term's id is searched where the term is. */
static void write_other_matches(Arena *arena, GString *sql)
{
    for (TableId table = TABLE_WORK + 1; table < TABLE_COUNT; table++) {
        const char *work = arena_printf(arena, "r.%s", table_owner_column(table));
        for (TableId owner = stored_tables[table].owner; owner != TABLE_WORK; owner = stored_tables[owner].owner)
            work = arena_printf(arena, "(SELECT %s FROM accession.%s WHERE id = %s)", table_owner_column(owner),
                                stored_tables[owner].name, work);
        if (table != TABLE_WORK_TERM)
            g_string_append_printf(
                sql,
                "UNION SELECT %s FROM accession.%s r "
                "WHERE accession.has_sign(r::text, $1) AND accession.matches(to_jsonb(r)::text, $2)\n",
                work, stored_tables[table].name);
    }
}

static void write_private_paths(GString *sql)
{
    for (const StoredTable *table = stored_tables; table < stored_tables + TABLE_COUNT; table++)
        for (const StoredColumn *column = table->columns; column->name; column++)
            if (column->traits & IS_PRIVATE)
                g_string_append_printf(sql, "OR state @? '$.%s[*].%s' ", table->name, column->name);
}

static void write_columns(GString *sql, bool (*is_wanted)(const StoredColumn *))
{
    for (const StoredTable *table = stored_tables; table < stored_tables + TABLE_COUNT; table++)
        for (const StoredColumn *column = table->columns; column->name; column++)
            if (is_wanted(column))
                g_string_append_printf(sql, "%s%s.%s", sql->len > 0 ? "," : "", table->name, column->name);
}

static bool is_unmasked(const StoredColumn *column)
{
    return !column_is_masked(column);
}

static bool is_title(const StoredColumn *column)
{
    return column->traits & IS_TITLE;
}

static bool is_private(const StoredColumn *column)
{
    return column->traits & IS_PRIVATE;
}

/* Empties `text`. */
static void fill_in(GString *script, const char *blank, GString *text)
{
    guint count = g_string_replace(script, blank, text->str, 0);
    g_assert(count == 1);
    g_string_truncate(text, 0);
}

bool record_functions_install(Database *database, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) script = g_string_new(SQL(record_functions));
    g_autoptr(GString) text = g_string_new(NULL);
    write_rows_by_table(arena, text);
    fill_in(script, "{{rows by table}}", text);
    write_deletions(arena, text);
    fill_in(script, "{{deletions}}", text);
    write_other_matches(arena, text);
    fill_in(script, "{{other matches}}", text);
    write_private_paths(text);
    fill_in(script, "{{or has a private column}}", text);
    write_columns(text, is_unmasked);
    fill_in(script, "{{unmasked columns}}", text);
    write_columns(text, is_title);
    fill_in(script, "{{titles}}", text);
    write_columns(text, is_private);
    fill_in(script, "{{private columns}}", text);
    return database_script(database, script->str, error);
}
