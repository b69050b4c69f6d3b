#include "catalogue/record/state.h"

#include "catalogue/record/columns.h"

static json_t *row_to_json(const StoredRow *row)
{
    json_t *object = json_object();
    for (const StoredColumn *column = stored_tables[row->table].columns; column->name; column++) {
        g_autoptr(json_t) value = column_to_json(column, row);
        if (!json_is_blank(value))
            json_object_set_nocheck(object, column->name, value);
    }
    return object;
}

json_t *state_of_record(Arena *arena, const Work *record)
{
    json_t *state = json_object();
    for (TableId table = 0; table < TABLE_COUNT; table++)
        json_object_set_new(state, stored_tables[table].name, json_array());
    List rows = record_rows(arena, record);
    LIST_EACH (const StoredRow, row, &rows)
        json_array_append_new(json_object_get(state, stored_tables[row->table].name), row_to_json(row));
    return state;
}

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

/* A row that has stamps, with the rows under it that have none. */
typedef struct {
    Stamps *stamps;
    List rows;
} Stamped;

static bool are_alike(const Stamped *a, const Stamped *b)
{
    bool alike = a->rows.count == b->rows.count;
    for (size_t i = 0; alike && i < a->rows.count; i++)
        alike = rows_are_alike(a->rows.items[i], b->rows.items[i]);
    return alike;
}

static GHashTable *stamped_by_id(Arena *arena, const Work *record)
{
    GHashTable *by_id = g_hash_table_new(g_int64_hash, g_int64_equal);
    List rows = record_rows(arena, record);
    LIST_EACH (const StoredRow, row, &rows) {
        if (row_id(row)) {
            Stamped *stamped = ARENA_NEW(arena, Stamped);
            stamped->stamps = row_stamps(row);
            g_hash_table_insert(by_id, row_id(row), stamped);
        }
        Stamped *stamped = g_hash_table_lookup(by_id, row_id(row) ? row_id(row) : &row->place.owner);
        list_append(arena, &stamped->rows, row);
    }
    return by_id;
}

static void stamp_new(Stamps *stamps, Stamps now)
{
    *stamps = (Stamps){stamps->created_at ? stamps->created_at : now.created_at,
                       stamps->updated_at ? stamps->updated_at : now.updated_at, now.user};
}

bool state_stamp(Arena *arena, Work *record, const Work *before, Stamps now)
{
    g_assert(!before || before->id == record->id);
    if (!before) {
        List rows = record_rows(arena, record);
        LIST_EACH (const StoredRow, row, &rows)
            if (row_stamps(row))
                stamp_new(row_stamps(row), now);
        return true;
    }

    g_autoptr(GHashTable) old_rows = stamped_by_id(arena, before);
    g_autoptr(GHashTable) new_rows = stamped_by_id(arena, record);
    bool differs = g_hash_table_size(old_rows) != g_hash_table_size(new_rows);
    GHashTableIter each;
    g_hash_table_iter_init(&each, new_rows);
    for (void *id = NULL, *value = NULL; g_hash_table_iter_next(&each, &id, &value);) {
        const Stamped *row = value;
        const Stamped *old = g_hash_table_lookup(old_rows, id);
        bool same = old && are_alike(old, row);
        if (old)
            *row->stamps = same ? *old->stamps : (Stamps){old->stamps->created_at, now.updated_at, now.user};
        else
            stamp_new(row->stamps, now);
        differs |= !same;
    }
    return differs;
}
