#include "catalogue/record/state.h"

#include "catalogue/record/rows.h"

#include <string.h>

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

typedef struct {
    const char *at;
    const char *end;
} StateCursor;

/* Moves past the next mark if it is this one. Commas and colons count as blanks, since PostgreSQL wrote the text. */
static bool skip_mark(StateCursor *cursor, char mark)
{
    cursor->at += strspn(cursor->at, " ,:");
    bool found = *cursor->at == mark;
    cursor->at += found;
    return found;
}

static json_t *read_value(StateCursor *cursor)
{
    json_error_t outcome;
    json_t *value =
        json_loadb(cursor->at, (size_t)(cursor->end - cursor->at), JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &outcome);
    g_assert(value);
    cursor->at += outcome.position;
    return value;
}

static void read_table(Arena *arena, StateCursor *cursor, List *rows)
{
    g_autoptr(json_t) name = read_value(cursor);
    TableId table = 0;
    while (table < TABLE_COUNT && g_strcmp0(stored_tables[table].name, json_string_value(name)) != 0)
        table++;
    if (!skip_mark(cursor, '[')) {
        json_decref(read_value(cursor));
        return;
    }
    while (!skip_mark(cursor, ']')) {
        g_autoptr(json_t) object = read_value(cursor);
        if (table < TABLE_COUNT)
            list_append(arena, rows, row_from_json(arena, table, object));
    }
}

/* It is parsed a row at a time: as a tree, a large book's state takes many times the memory of its text. */
void state_add_rows(Arena *arena, const char *state, List *rows)
{
    StateCursor cursor = {state, state ? state + strlen(state) : NULL};
    if (state && skip_mark(&cursor, '{'))
        while (!skip_mark(&cursor, '}'))
            read_table(arena, &cursor, rows);
}

Work *record_of_state_rows(Arena *arena, List *rows)
{
    List records = {0};
    records_of_rows(arena, rows, &records);
    return list_first(&records);
}

Work *state_to_record(Arena *arena, const char *state)
{
    List rows = {0};
    state_add_rows(arena, state, &rows);
    return record_of_state_rows(arena, &rows);
}
