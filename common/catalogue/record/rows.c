/* A record as rows, and a row's values as JSON and for COPY. */
#include "catalogue/record/columns.h"

#include "base/values/moment.h"
#include "catalogue/terms/terms.h"
#include "database/copy.h"

typedef struct {
    Arena *arena;
    List rows;
    gint64 record_id;
} Walk;

static void add_row(Walk *walk, TableId table, const void *object, gint64 owner, gint64 position, const char *label)
{
    StoredRow *row = ARENA_NEW(walk->arena, StoredRow);
    *row = (StoredRow){table, (void *)object, {owner, position, walk->record_id, label}};
    list_append(walk->arena, &walk->rows, row);
}

/* Unique within a work. Two versions of a book may both have a component in one language, such as an annex. */
static const char *language_set(Arena *arena, const Expression *expression)
{
    const List *tags = expression_tags(expression);
    if (tags->count <= 1 && !expression->version_languages)
        return list_first(tags);
    const char *set = list_join_sorted(arena, tags, ",");
    return expression->version_languages ? arena_printf(arena, "%s@%s", set, expression->version_languages) : set;
}

static void add_rows(Walk *walk, TableId table, const List *objects, gint64 owner, const char *label)
{
    for (size_t i = 0; i < objects->count; i++)
        add_row(walk, table, objects->items[i], owner, (gint64)i + 1, label);
}

static void walk_expression(Walk *walk, const Expression *expression, gint64 work_id, gint64 position)
{
    add_row(walk, TABLE_EXPRESSION, expression, work_id, position, language_set(walk->arena, expression));
    gint64 manifestations = 0;
    LIST_EACH (const Manifestation, manifestation, &expression->manifestations) {
        add_row(walk, TABLE_MANIFESTATION, manifestation, expression->id, ++manifestations, NULL);
        add_rows(walk, TABLE_FILE, &manifestation->files, manifestation->id, NULL);
        add_rows(walk, TABLE_LINK, &manifestation->links, manifestation->id, NULL);
    }
}

static void walk_work(Walk *walk, const Work *work, gint64 parent_id, gint64 position)
{
    add_row(walk, TABLE_WORK, work, parent_id, position, NULL);
    for (const TermRole *role = term_roles; role->name; role++)
        add_rows(walk, TABLE_WORK_TERM, G_STRUCT_MEMBER_P(work, role->offset), work->id, role->name);
    add_rows(walk, TABLE_CONTRIBUTOR, &work->contributors, work->id, NULL);
    add_rows(walk, TABLE_SUBJECT, &work->subjects, work->id, NULL);
    for (size_t i = 0; i < work->expressions.count; i++)
        walk_expression(walk, work->expressions.items[i], work->id, (gint64)i + 1);
    for (size_t i = 0; i < work->components.count; i++)
        walk_work(walk, work->components.items[i], work->id, (gint64)i + 1);
}

List record_rows(Arena *arena, const Work *record)
{
    g_assert(!record->container);
    Walk walk = {.arena = arena, .record_id = record->id};
    walk_work(&walk, record, record->parent_id, record->position);
    return walk.rows;
}

gint64 *row_id(const StoredRow *row)
{
    switch (row->table) {
    case TABLE_WORK:
        return &((Work *)row->object)->id;
    case TABLE_EXPRESSION:
        return &((Expression *)row->object)->id;
    case TABLE_MANIFESTATION:
        return &((Manifestation *)row->object)->id;
    default:
        return NULL;
    }
}

Stamps *row_stamps(const StoredRow *row)
{
    switch (row->table) {
    case TABLE_WORK:
        return &((Work *)row->object)->stamps;
    case TABLE_EXPRESSION:
        return &((Expression *)row->object)->stamps;
    case TABLE_MANIFESTATION:
        return &((Manifestation *)row->object)->stamps;
    default:
        return NULL;
    }
}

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
