/* A row's values as JSON, from a result, compared, and on their way to the server. */
#include "catalogue/record/rows.h"

#include "base/values/moment.h"
#include "catalogue/terms/terms.h"

#include <string.h>

enum {
    FEW_PAIRS = 16,
};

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

/* JSON without a backslash, as nearly all is. Jansson would take longer over it than PostgreSQL took to find it. */
static void list_from_plain_json(Arena *arena, List *list, const char *json)
{
    const char *key = NULL;
    for (const char *start = strchr(json, '"'); start;) {
        const char *end = strchr(++start, '"');
        const char *text = arena_strndup(arena, start, (size_t)(end - start));
        if (end[1] == ':')
            key = text;
        else if (key)
            pairs_add(arena, list, key, text);
        else
            list_append(arena, list, text);
        start = strchr(end + 1, '"');
    }
}

static bool is_list(const StoredColumn *column)
{
    return column->type == COLUMN_TEXTS || column->type == COLUMN_PAIRS;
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
    } else if (is_list(column) && !strchr(text, '\\')) {
        list_from_plain_json(arena, field, text);
    } else {
        bool is_boolean = column->type == COLUMN_BOOL || column->type == COLUMN_FLAG;
        g_autoptr(json_t) value = is_boolean ? json_boolean(*text == 't') : json_loads(text, JSON_DECODE_ANY, NULL);
        column_from_json(arena, column, row, value);
    }
}

/* Of a text, a time or a term. */
static const char *text_of(const StoredColumn *column, const StoredRow *row)
{
    const void *value = value_of(column, row);
    return column->type == COLUMN_TERM ? term_id(*(const Term *const *)value) : *(const char *const *)value;
}

static bool is_text(const StoredColumn *column)
{
    return column->type == COLUMN_TEXT || column->type == COLUMN_TIME || column->type == COLUMN_TERM;
}

static bool items_are_alike(const StoredColumn *column, const void *a, const void *b)
{
    if (column->type == COLUMN_TEXTS)
        return g_strcmp0(a, b) == 0;
    const Pair *first = a;
    const Pair *second = b;
    return g_str_equal(first->key, second->key) && g_str_equal(first->text, second->text);
}

static bool lists_are_alike(const StoredColumn *column, const List *a, const List *b)
{
    bool alike = a->count == b->count;
    for (size_t i = 0; alike && i < a->count; i++)
        alike = items_are_alike(column, a->items[i], b->items[i]);
    if (alike || a->count != b->count || column->type == COLUMN_TEXTS)
        return alike;
    /* PostgreSQL keeps an object's keys in an order of its own. */
    g_autoptr(json_t) first = pairs_to_json(a);
    g_autoptr(json_t) second = pairs_to_json(b);
    return json_equal(first, second);
}

static bool values_are_alike(const StoredColumn *column, const StoredRow *a, const StoredRow *b)
{
    if (is_text(column))
        return g_strcmp0(text_of(column, a), text_of(column, b)) == 0;
    if (is_list(column))
        return lists_are_alike(column, value_of(column, a), value_of(column, b));
    return memcmp(value_of(column, a), value_of(column, b), column_size(column)) == 0;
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

static void *copy_of(Arena *arena, const void *object, size_t size)
{
    return memcpy(arena_alloc(arena, size), object, size);
}

void row_detach(Arena *arena, StoredRow *row)
{
    row->object = copy_of(arena, row->object, stored_tables[row->table].size);
    for (const StoredColumn *column = stored_tables[row->table].columns; column->name; column++) {
        List *list = value_of(column, row);
        if (!is_list(column) || list->count == 0)
            continue;
        *list = list_copy(arena, list);
        for (size_t i = 0; column->type == COLUMN_PAIRS && i < list->count; i++)
            list->items[i] = copy_of(arena, list->items[i], sizeof(Pair));
    }
}

static void list_map_texts(Arena *arena, const StoredColumn *column, List *list, TextMap map, void *data)
{
    bool is_shared = true;
    for (size_t i = 0; i < list->count; i++) {
        const Pair *pair = column->type == COLUMN_PAIRS ? list->items[i] : NULL;
        const char *text = pair ? pair->text : list->items[i];
        const char *mapped = map(text, data);
        if (mapped == text)
            continue;
        if (is_shared)
            *list = list_copy(arena, list);
        is_shared = false;
        list->items[i] = pair ? copy_of(arena, &(Pair){pair->key, mapped}, sizeof(Pair)) : (void *)mapped;
    }
}

void row_map_texts(Arena *arena, const StoredRow *row, TextMap map, void *data)
{
    for (const StoredColumn *column = stored_tables[row->table].columns; column->name; column++) {
        if (is_list(column))
            list_map_texts(arena, column, value_of(column, row), map, data);
        const char *text =
            column->type == COLUMN_TEXT && !(column->traits & (IS_STAMP | IN_PLACE)) ? text_of(column, row) : NULL;
        const char *mapped = text ? map(text, data) : NULL;
        if (mapped != text)
            *(const char **)value_of(column, row) = mapped;
    }
}

static void text_to_bytes(const char *text, GString *bytes)
{
    g_string_append_c(bytes, text ? 'T' : 'N');
    if (text)
        g_string_append_len(bytes, text, (gssize)strlen(text) + 1);
}

static void list_to_bytes(const StoredColumn *column, const List *list, GString *bytes)
{
    LIST_EACH (const void, item, list) {
        if (column->type == COLUMN_PAIRS)
            text_to_bytes(((const Pair *)item)->key, bytes);
        text_to_bytes(column->type == COLUMN_PAIRS ? ((const Pair *)item)->text : item, bytes);
    }
    g_string_append_c(bytes, '.');
}

void row_to_bytes(const StoredRow *row, GString *bytes)
{
    g_string_append_c(bytes, (char)row->table);
    for (const StoredColumn *column = stored_tables[row->table].columns; column->name; column++) {
        if ((column->traits & IS_TAKEDOWN) || ((column->traits & IS_SPARSE) && !column_has_value(column, row->object)))
            continue;
        if (column->traits & IS_SPARSE)
            text_to_bytes(column->name, bytes);
        if (is_text(column))
            text_to_bytes(text_of(column, row), bytes);
        else if (is_list(column))
            list_to_bytes(column, value_of(column, row), bytes);
        else
            g_string_append_len(bytes, value_of(column, row), (gssize)column_size(column));
    }
}

static char *column_to_line(const StoredColumn *column, const StoredRow *row)
{
    g_autoptr(json_t) json = column_to_json(column, row);
    return json_to_line(json);
}

/* As nearly all have. Jansson would take longer over them than libxml2 took to read them. */
static bool has_few_distinct_keys(const List *pairs)
{
    bool distinct = pairs->count <= FEW_PAIRS;
    for (size_t i = 1; distinct && i < pairs->count; i++)
        distinct = !pairs_get(&(List){pairs->items, i}, ((const Pair *)pairs->items[i])->key);
    return distinct;
}

static void list_to_arrays(const StoredColumn *column, const StoredRow *row, Arrays *arrays)
{
    const List *list = value_of(column, row);
    if (list->count == 0) {
        arrays_null(arrays);
    } else if (column->type == COLUMN_TEXTS) {
        g_autofree char *array = database_array(list);
        arrays_text(arrays, array);
    } else if (has_few_distinct_keys(list)) {
        arrays_start_object(arrays);
        LIST_EACH (const Pair, pair, list)
            arrays_member(arrays, pair->key, pair->text);
        arrays_end_object(arrays);
    } else {
        g_autofree char *object = column_to_line(column, row);
        arrays_json(arrays, object);
    }
}

static void column_to_arrays(const StoredColumn *column, const StoredRow *row, Arrays *arrays)
{
    const void *value = value_of(column, row);
    if (column->type == COLUMN_TIME) {
        arrays_moment(arrays, text_of(column, row));
    } else if (is_text(column)) {
        arrays_text(arrays, text_of(column, row));
    } else if (is_list(column)) {
        list_to_arrays(column, row, arrays);
    } else if (column->type == COLUMN_BOOL) {
        arrays_flag(arrays, *(const bool *)value);
    } else if (column->type == COLUMN_FLAG && *(const Flag *)value != FLAG_ABSENT) {
        arrays_flag(arrays, *(const Flag *)value == FLAG_TRUE);
    } else if (column->type == COLUMN_COUNT || (column->type == COLUMN_NUMBER && *(const gint64 *)value != 0)) {
        arrays_number(arrays, *(const gint64 *)value);
    } else if (column->type == COLUMN_DECIMAL && *(const double *)value != 0) {
        g_autofree char *decimal = column_to_line(column, row);
        arrays_text(arrays, decimal);
    } else {
        arrays_null(arrays);
    }
}

void row_to_arrays(const StoredRow *row, Arrays *arrays)
{
    for (const StoredColumn *column = stored_tables[row->table].columns; column->name; column++)
        column_to_arrays(column, row, arrays);
    arrays_end_row(arrays);
}
