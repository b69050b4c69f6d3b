#include "catalogue/history/states.h"

#include "catalogue/history/diff.h"
#include "catalogue/record/rows.h"
#include "catalogue/record/state.h"
#include "catalogue/record/view.h"

static bool is_of_expression(const StoredRow *row)
{
    return row->table == TABLE_EXPRESSION || stored_tables[row->table].owner != TABLE_WORK;
}

/* Here and below, the lists are from work_rows, which has a work first and its expressions last. */
static bool expressions_are_alike(const List *before, const List *after)
{
    for (size_t old = before->count, new = after->count;;) {
        const StoredRow *a = before->items[--old];
        const StoredRow *b = after->items[--new];
        if (!is_of_expression(a) || !is_of_expression(b))
            return is_of_expression(a) == is_of_expression(b);
        if (!rows_are_alike(a, b))
            return false;
    }
}

static json_t *private_values(const List *rows)
{
    json_t *values = json_array();
    LIST_EACH (const StoredRow, row, rows) {
        for (const StoredColumn *column = stored_tables[row->table].columns; column->name; column++) {
            g_autoptr(json_t) value = column->traits & IS_PRIVATE ? column_to_json(column, row) : NULL;
            if (value && !json_is_blank(value))
                json_array_append(values, value);
        }
    }
    return values;
}

/* That they changed is told, and never how. */
static void compare_private_values(json_t *changes, const char *path, const List *before, const List *after)
{
    g_autoptr(json_t) old = private_values(before);
    g_autoptr(json_t) new = private_values(after);
    if (!json_equal(old, new))
        json_array_append_new(changes, json_pack("{ss++ssss}", "path", path, *path ? "." : "", "private", "from",
                                                 "(hidden)", "to", "(hidden)"));
}

typedef struct {
    json_t *changes;
    Arena *scratch;
    bool without_withdrawals;
} StateComparison;

/* `work` may be NULL. */
static json_t *view_of_work(const StateComparison *comparison, const Work *work, bool with_expressions,
                            bool with_components)
{
    if (!work)
        return NULL;
    Work shown = *work;
    shown.expressions = with_expressions ? work->expressions : (List){0};
    shown.components = with_components ? work->components : (List){0};
    return view_for_comparing(&shown, comparison->without_withdrawals);
}

static void compare_works(const StateComparison *comparison, const char *path, const Work *before, const Work *after);

static void compare_component(const StateComparison *comparison, const char *path, const Work *before,
                              const Work *after)
{
    g_autofree char *own = g_strdup_printf("%s%scomponents[%" G_GINT64_FORMAT "]", path, *path ? "." : "",
                                           (after ? after : before)->position);
    compare_works(comparison, own, before, after);
}

static void compare_components(const StateComparison *comparison, const char *path, const Work *before,
                               const Work *after)
{
    g_autoptr(GHashTable) unpaired = g_hash_table_new(g_int64_hash, g_int64_equal);
    LIST_EACH (Work, component, &before->components)
        g_hash_table_insert(unpaired, &component->id, component);
    LIST_EACH (const Work, component, &after->components) {
        compare_component(comparison, path, g_hash_table_lookup(unpaired, &component->id), component);
        g_hash_table_remove(unpaired, &component->id);
    }
    LIST_EACH (const Work, component, &before->components)
        if (g_hash_table_contains(unpaired, &component->id))
            compare_component(comparison, path, component, NULL);
}

/* One work at a time, since the view of a large book takes hundreds of megabytes. Expressions are most of a view, and a
 * chapter that only changed its place has the same ones. One that came, left or went to another holder is shown whole.
 */
static void compare_works(const StateComparison *comparison, const char *path, const Work *before, const Work *after)
{
    bool is_paired = before && after;
    arena_reset(comparison->scratch);
    List old_rows = is_paired ? work_rows(comparison->scratch, before) : (List){0};
    List new_rows = is_paired ? work_rows(comparison->scratch, after) : (List){0};
    bool with_expressions = !is_paired || !expressions_are_alike(&old_rows, &new_rows);
    g_autoptr(json_t) old = view_of_work(comparison, before, with_expressions, !is_paired);
    g_autoptr(json_t) new = view_of_work(comparison, after, with_expressions, !is_paired);
    diff_views(comparison->changes, path, old, new);
    compare_private_values(comparison->changes, path, &old_rows, &new_rows);
    if (is_paired && before->components.count + after->components.count > 0)
        compare_components(comparison, path, before, after);
}

/* A withdrawal is told once, by the availability that it changes; and by itself only where nothing else shows it. */
static void compare_records(json_t *changes, StatePair *pair)
{
    g_autoptr(Arena) scratch = arena_new();
    const Work *before = record_of_state_rows(pair->arena, &pair->before);
    const Work *after = record_of_state_rows(pair->arena, &pair->after);
    compare_works(&(StateComparison){changes, scratch, true}, "", before, after);
    if (json_array_size(changes) == 0)
        compare_works(&(StateComparison){changes, scratch, false}, "", before, after);
}

/* Of a term or a slug. */
static json_t *view_of_row(const char *state)
{
    json_t *row = json_loads(state, 0, NULL);
    json_object_del(row, "key_folded");
    json_object_del(row, "label_folded");
    return row;
}

void state_pair_clear(StatePair *pair)
{
    arena_free(pair->arena);
    *pair = (StatePair){0};
}

void state_pair_add(StatePair *pair, const char *before, const char *after)
{
    if (!pair->arena && (before || after))
        pair->arena = arena_new();
    state_add_rows(pair->arena, before, &pair->before);
    state_add_rows(pair->arena, after, &pair->after);
}

json_t *state_pair_compare(StatePair *pair, const char *kind, const char *before, const char *after)
{
    json_t *changes = json_array();
    if (g_str_equal(kind, "work")) {
        state_pair_add(pair, before, after);
        if (pair->arena)
            compare_records(changes, pair);
    } else if (before && after) {
        g_autoptr(json_t) old = view_of_row(before);
        g_autoptr(json_t) new = view_of_row(after);
        diff_views(changes, "", old, new);
    }
    state_pair_clear(pair);
    return changes;
}
