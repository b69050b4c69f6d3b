/* A row's values as JSON, from a result, and for COPY. */
#include "catalogue/record/columns.h"

#include "base/values/moment.h"
#include "catalogue/terms/terms.h"
#include "database/copy.h"

static void *value_of(const StoredColumn *column, const StoredRow *row)
{
    return G_STRUCT_MEMBER_P(column->traits & IN_PLACE ? &row->place : row->object, column->offset);
}

static json_t *texts_to_json(const List *texts)
{
    json_t *array = json_array();
    LIST_EACH (const char, text, texts)
        json_array_append_new(array, json_text(text));
    return array;
}

static json_t *pairs_to_json(const List *pairs)
{
    json_t *object = json_object();
    LIST_EACH (const Pair, pair, pairs) {
        json_t *earlier = json_object_get(object, pair->key);
        if (json_is_array(earlier))
            json_array_append_new(earlier, json_text(pair->text));
        else
            json_object_set_new(object, pair->key,
                                earlier ? json_pack("[Oo]", earlier, json_text(pair->text)) : json_text(pair->text));
    }
    return object;
}

static json_t *decimal_to_json(double decimal)
{
    if (decimal == 0)
        return json_null();
    return decimal == (double)(json_int_t)decimal ? json_integer((json_int_t)decimal) : json_real(decimal);
}

json_t *column_to_json(const StoredColumn *column, const StoredRow *row)
{
    const void *value = value_of(column, row);
    switch (column->type) {
    case COLUMN_TEXT:
    case COLUMN_TIME:
        return json_text(*(const char *const *)value);
    case COLUMN_NUMBER:
        return *(const gint64 *)value != 0 ? json_integer(*(const gint64 *)value) : json_null();
    case COLUMN_COUNT:
        return json_integer(*(const gint64 *)value);
    case COLUMN_DECIMAL:
        return decimal_to_json(*(const double *)value);
    case COLUMN_BOOL:
        return json_boolean(*(const bool *)value);
    case COLUMN_FLAG:
        return *(const Flag *)value == FLAG_ABSENT ? json_null() : json_boolean(*(const Flag *)value == FLAG_TRUE);
    case COLUMN_TERM:
        return json_text(term_id(*(const Term *const *)value));
    case COLUMN_TEXTS:
        return texts_to_json(value);
    case COLUMN_PAIRS:
        return pairs_to_json(value);
    }
    return json_null();
}

static void pairs_from_json(Arena *arena, List *pairs, json_t *object)
{
    const char *key = NULL;
    json_t *texts = NULL;
    json_object_foreach (object, key, texts) {
        const char *kept_key = arena_strdup(arena, key);
        pairs_add(arena, pairs, kept_key, arena_strdup(arena, json_string_value(texts)));
        for (size_t i = 0; i < json_array_size(texts); i++)
            pairs_add(arena, pairs, kept_key, arena_strdup(arena, json_string_value(json_array_get(texts, i))));
    }
}

void column_from_json(Arena *arena, const StoredColumn *column, StoredRow *row, json_t *value)
{
    void *field = value_of(column, row);
    switch (column->type) {
    case COLUMN_TEXT:
        *(const char **)field = arena_strdup(arena, json_string_value(value));
        break;
    case COLUMN_TIME:
        *(const char **)field = arena_strdup(arena, moment_from_database(json_string_value(value)).text);
        break;
    case COLUMN_NUMBER:
    case COLUMN_COUNT:
        *(gint64 *)field = json_integer_value(value);
        break;
    case COLUMN_DECIMAL:
        *(double *)field = json_number_value(value);
        break;
    case COLUMN_BOOL:
        *(bool *)field = json_is_true(value);
        break;
    case COLUMN_FLAG:
        *(Flag *)field = json_is_true(value) ? FLAG_TRUE : FLAG_FALSE;
        break;
    case COLUMN_TERM:
        *(const Term **)field = term_known(arena, arena_strdup(arena, json_string_value(value)));
        break;
    case COLUMN_TEXTS:
        for (size_t i = 0; i < json_array_size(value); i++)
            list_append(arena, field, arena_strdup(arena, json_string_value(json_array_get(value, i))));
        break;
    case COLUMN_PAIRS:
        pairs_from_json(arena, field, value);
        break;
    }
}

void column_from_text(Arena *arena, const StoredColumn *column, StoredRow *row, const char *text)
{
    void *field = value_of(column, row);
    if (column->type == COLUMN_TEXT) {
        *(const char **)field = arena_strdup(arena, text);
    } else if (column->type == COLUMN_TIME) {
        *(const char **)field = arena_strdup(arena, moment_from_database(text).text);
    } else if (column->type == COLUMN_TERM) {
        *(const Term **)field = term_known(arena, arena_strdup(arena, text));
    } else if (column->type == COLUMN_NUMBER || column->type == COLUMN_COUNT) {
        *(gint64 *)field = g_ascii_strtoll(text, NULL, 10);
    } else {
        bool is_boolean = column->type == COLUMN_BOOL || column->type == COLUMN_FLAG;
        g_autoptr(json_t) value = is_boolean ? json_boolean(*text == 't') : json_loads(text, JSON_DECODE_ANY, NULL);
        column_from_json(arena, column, row, value);
    }
}

static bool values_are_alike(const StoredColumn *column, const StoredRow *a, const StoredRow *b)
{
    if (column->type == COLUMN_TEXT)
        return g_strcmp0(*(const char *const *)value_of(column, a), *(const char *const *)value_of(column, b)) == 0;
    g_autoptr(json_t) first = column_to_json(column, a);
    g_autoptr(json_t) second = column_to_json(column, b);
    return json_equal(first, second);
}

bool rows_are_alike(const StoredRow *a, const StoredRow *b)
{
    if (a->table != b->table)
        return false;
    for (const StoredColumn *column = stored_tables[a->table].columns; column->name; column++)
        if (!(column->traits & IS_STAMP) && !values_are_alike(column, a, b))
            return false;
    return true;
}

static void copy_as_json(GString *rows, const StoredColumn *column, const StoredRow *row)
{
    g_autoptr(json_t) json = column_to_json(column, row);
    g_autofree char *text = json_is_blank(json) ? NULL : json_to_line(json);
    copy_text(rows, text);
}

static void copy_list(GString *rows, const StoredColumn *column, const StoredRow *row, const List *list)
{
    if (list->count == 0) {
        copy_text(rows, NULL);
    } else if (column->type == COLUMN_TEXTS) {
        g_autofree char *array = database_array(list);
        copy_text(rows, array);
    } else if (list->count == 1) {
        /* Nearly all titles and abstracts; Jansson would take longer over them than libxml2 took to read them. */
        const Pair *pair = list_first(list);
        copy_pair(rows, pair->key, pair->text);
    } else {
        copy_as_json(rows, column, row);
    }
}

void row_copy(const StoredRow *row, GString *rows)
{
    for (const StoredColumn *column = stored_tables[row->table].columns; column->name; column++) {
        const void *value = value_of(column, row);
        if (column->type == COLUMN_TEXT || column->type == COLUMN_TIME)
            copy_text(rows, *(const char *const *)value);
        else if (column->type == COLUMN_TERM)
            copy_text(rows, term_id(*(const Term *const *)value));
        else if (column->type == COLUMN_BOOL)
            copy_text(rows, BOOLEAN(*(const bool *)value));
        else if (column->type == COLUMN_NUMBER && *(const gint64 *)value != 0)
            copy_number(rows, *(const gint64 *)value);
        else if (column->type == COLUMN_TEXTS || column->type == COLUMN_PAIRS)
            copy_list(rows, column, row, value);
        else
            copy_as_json(rows, column, row);
    }
    copy_end_row(rows);
}
