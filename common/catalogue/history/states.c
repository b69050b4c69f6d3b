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

/* Expressions are most of a view, and a chapter that only changed its place has the same ones. One that went to another
 * holder is shown whole, so it keeps them. */
static void drop_alike_expressions(Arena *scratch, Work *before, Work *after)
{
    if (expressions_are_alike(scratch, before, after))
        before->expressions = after->expressions = (List){0};
    g_autoptr(GHashTable) old_components = g_hash_table_new(g_int64_hash, g_int64_equal);
    LIST_EACH (Work, component, &before->components)
        g_hash_table_insert(old_components, &component->id, component);
    LIST_EACH (Work, component, &after->components) {
        Work *old = g_hash_table_lookup(old_components, &component->id);
        if (old)
            drop_alike_expressions(scratch, old, component);
    }
}

static json_t *compare_records(const Work *old, const Work *new, bool without_withdrawals)
{
    g_autoptr(json_t) before = view_for_comparing(old, without_withdrawals);
    g_autoptr(json_t) after = view_for_comparing(new, without_withdrawals);
    return diff_views(before, after);
}

/* A withdrawal is told once, by the availability that it changes; and by itself only where nothing else shows it. */
static json_t *compare_works(const char *old_state, const char *new_state)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Arena) scratch = arena_new();
    Work *old = state_to_record(arena, old_state);
    Work *new = state_to_record(arena, new_state);
    drop_alike_expressions(scratch, old, new);
    g_autoptr(json_t) changes = compare_records(old, new, true);
    return json_array_size(changes) > 0 ? g_steal_pointer(&changes) : compare_records(old, new, false);
}

/* Of a term or a slug. */
static json_t *view_of_row(const char *state)
{
    json_t *row = json_loads(state, 0, NULL);
    json_object_del(row, "key_folded");
    json_object_del(row, "label_folded");
    return row;
}

json_t *states_compare(const char *kind, const char *before, const char *after)
{
    if (g_str_equal(kind, "work"))
        return compare_works(before, after);
    g_autoptr(json_t) old = view_of_row(before);
    g_autoptr(json_t) new = view_of_row(after);
    return diff_views(old, new);
}
