#include "catalogue/record/state.h"

#include "catalogue/record/columns.h"

static StoredRow *row_from_json(Arena *arena, TableId table, const json_t *object)
{
    StoredRow *row = row_new(arena, table);
    for (const StoredColumn *column = stored_tables[table].columns; column->name; column++) {
        json_t *value = json_object_get(object, column->name);
        if (value && !json_is_null(value))
            column_from_json(arena, column, row, value);
    }
    return row;
}

Work *state_to_record(Arena *arena, const char *state)
{
    g_autoptr(json_t) tables = state ? json_loads(state, 0, NULL) : NULL;
    List rows = {0};
    for (TableId table = 0; table < TABLE_COUNT; table++) {
        const json_t *objects = json_object_get(tables, stored_tables[table].name);
        for (size_t i = 0; i < json_array_size(objects); i++)
            list_append(arena, &rows, row_from_json(arena, table, json_array_get(objects, i)));
    }
    List records = {0};
    records_of_rows(arena, &rows, &records);
    return list_first(&records);
}
