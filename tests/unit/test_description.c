/* Holds catalogue/description/record.def to the tables that the migrations make. */
#include "catalogue/description/description.h"
#include "intake/fetch/fetch.h"
#include "support/site.h"
#include "support/testing.h"

static const char *const sql_types[] = {
    [COLUMN_TEXT] = "text",     [COLUMN_TIME] = "timestamptz", [COLUMN_NUMBER] = "integer",
    [COLUMN_COUNT] = "integer", [COLUMN_DECIMAL] = "numeric",  [COLUMN_BOOL] = "bool",
    [COLUMN_FLAG] = "bool",     [COLUMN_TERM] = "text",        [COLUMN_TEXTS] = "_text",
    [COLUMN_PAIRS] = "jsonb",
};

/* Of `work`, and of every table that has a foreign key to it or to another such table. */
static const char STORED_COLUMNS[] =
    "WITH RECURSIVE part (id) AS (SELECT 'work'::regclass::oid UNION "
    "                             SELECT conrelid FROM pg_constraint, part WHERE confrelid = part.id) "
    "SELECT string_agg(line, E'\\n' ORDER BY line COLLATE \"C\") FROM ("
    "    SELECT format('%s.%s %s', attrelid::regclass, attname, regexp_replace(typname, '^int.$', 'integer')) "
    "    FROM part, pg_attribute JOIN pg_type ON pg_type.oid = atttypid "
    "    WHERE attrelid = part.id AND attnum > 0 AND NOT attisdropped) every (line)";

static void the_description_has_each_column_of_a_record_and_no_other(void **state)
{
    g_autoptr(Arena) arena = arena_new();
    List lines = {0};
    for (const StoredTable *table = stored_tables; table < stored_tables + TABLE_COUNT; table++)
        for (const StoredColumn *column = table->columns; column->name; column++)
            list_append(arena, &lines,
                        arena_printf(arena, "%s.%s %s", table->name, column->name, sql_types[column->type]));
    assert_sql(*state, STORED_COLUMNS, list_join_sorted(arena, &lines, "\n"));
}

/* The SQL function rows_of_works knows a row's work by these names. */
static void each_table_follows_its_owner_and_names_it(G_GNUC_UNUSED void **state)
{
    for (TableId table = TABLE_WORK + 1; table < TABLE_COUNT; table++) {
        TableId owner = stored_tables[table].owner;
        g_autofree char *key = g_strconcat(stored_tables[owner].name, "_id", NULL);
        assert_true(owner < table && table_has_ids(owner));
        assert_string_equal(table_owner_column(table), key);
        assert_int_equal(g_str_equal(stored_tables[table].columns[0].name, "id"), table_has_ids(table));
        const StoredList *list = stored_tables[owner].lists;
        while (list->name && list->table != table)
            list++;
        assert_non_null(list->name);
    }
}

int main(void)
{
    site_require_services();
    intake_initialise();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_description_has_each_column_of_a_record_and_no_other, site_set_up,
                                        site_tear_down),
        cmocka_unit_test(each_table_follows_its_owner_and_names_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
