#include "catalogue/history/states.h"

#include "catalogue/history/diff.h"
#include "catalogue/record/columns.h"
#include "catalogue/record/state.h"
#include "catalogue/record/view.h"

static List rows_of_expressions(Arena *arena, const Work *work)
{
    Work *bare = ARENA_NEW(arena, Work);
    bare->id = work->id;
    bare->expressions = work->expressions;
    List rows = record_rows(arena, bare);
    return (List){rows.items + 1, rows.count - 1};
}

static bool expressions_are_alike(Arena *scratch, const Work *before, const Work *after)
{
    arena_reset(scratch);
    List old = rows_of_expressions(scratch, before);
    List new = rows_of_expressions(scratch, after);
    bool alike = old.count == new.count;
    for (size_t i = 0; alike && i < old.count; i++)
        alike = rows_are_alike(old.items[i], new.items[i]);
    return alike;
}

typedef struct {
    json_t *changes;
    Arena *scratch;
    bool without_withdrawals;
} Comparison;

/* `work` may be NULL. */
static json_t *view_of_work(const Comparison *comparison, const Work *work, bool with_expressions, bool with_components)
{
    if (!work)
        return NULL;
    Work shown = *work;
    shown.expressions = with_expressions ? work->expressions : (List){0};
    shown.components = with_components ? work->components : (List){0};
    return view_for_comparing(&shown, comparison->without_withdrawals);
}

static void compare_works(const Comparison *comparison, const char *path, const Work *before, const Work *after);

static void compare_component(const Comparison *comparison, const char *path, const Work *before, const Work *after)
{
    g_autofree char *own = g_strdup_printf("%s%scomponents[%" G_GINT64_FORMAT "]", path, *path ? "." : "",
                                           (after ? after : before)->position);
    compare_works(comparison, own, before, after);
}

static void compare_components(const Comparison *comparison, const char *path, const Work *before, const Work *after)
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
static void compare_works(const Comparison *comparison, const char *path, const Work *before, const Work *after)
{
    bool is_paired = before && after;
    bool with_expressions = !is_paired || !expressions_are_alike(comparison->scratch, before, after);
    g_autoptr(json_t) old = view_of_work(comparison, before, with_expressions, !is_paired);
    g_autoptr(json_t) new = view_of_work(comparison, after, with_expressions, !is_paired);
    diff_views(comparison->changes, path, old, new);
    if (is_paired && before->components.count + after->components.count > 0)
        compare_components(comparison, path, before, after);
}

/* A withdrawal is told once, by the availability that it changes; and by itself only where nothing else shows it. */
static void compare_records(json_t *changes, StatePair *pair)
{
    g_autoptr(Arena) scratch = arena_new();
    const Work *before = record_of_state_rows(pair->arena, &pair->before);
    const Work *after = record_of_state_rows(pair->arena, &pair->after);
    compare_works(&(Comparison){changes, scratch, true}, "", before, after);
    if (json_array_size(changes) == 0)
        compare_works(&(Comparison){changes, scratch, false}, "", before, after);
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
