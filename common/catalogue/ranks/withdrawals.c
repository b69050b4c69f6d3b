#include "catalogue/ranks/withdrawals.h"

#include "catalogue/terms/terms.h"

#include <string.h>

#define PARENT "parent"
#define NONE_OF_ITS_OWN "availability:unknown" /* since a format with no own_availability is not covered */

static const char *key_of(Arena *arena, const Scope *scope)
{
    gint64 id = scope->format ? scope->format->id : scope->version ? scope->version->id : scope->work->id;
    return arena_printf(arena, "%" G_GINT64_FORMAT, id);
}

static const char *name_of(Arena *arena, const Scope *scope)
{
    const Work *work = scope->work;
    if (scope->format && manifestation_number(scope->format))
        return arena_printf(arena, "format %s", manifestation_number(scope->format));
    if (scope->format)
        return arena_printf(arena, "%s, format %s", name_of(arena, &(Scope){scope->work, scope->version}),
                            term_key(scope->format->medium));
    const Expression *master = work_master(work);
    const char *component =
        work->container ? arena_printf(arena, "component %s", master && master->doi ? master->doi : work->title) : NULL;
    if (!scope->version)
        return component ? component : "record";
    return arena_printf(arena, "%s%sversion %s", component ? component : "", component ? ", " : "",
                        expression_version_name(arena, scope->version));
}

void withdrawals_add(Arena *arena, Work *record, const List *scopes)
{
    LIST_EACH (const Scope, scope, scopes)
        pairs_add(arena, &record->withdrawals, key_of(arena, scope), name_of(arena, scope));
}

static List withdrawals_without(Arena *arena, const List *withdrawals, GHashTable *keys_and_names)
{
    List rest = {0};
    LIST_EACH (const Pair, withdrawal, withdrawals)
        if (!g_hash_table_contains(keys_and_names, withdrawal->key) &&
            !g_hash_table_contains(keys_and_names, withdrawal->text))
            list_append(arena, &rest, withdrawal);
    return rest;
}

void withdrawals_lift(Arena *arena, Work *record, const List *scopes)
{
    List own = {0};
    LIST_EACH (const Scope, scope, scopes)
        scope_list_own(arena, scope, &own);
    g_autoptr(GHashTable) lifted = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Scope, scope, &own) {
        g_hash_table_add(lifted, (char *)key_of(arena, scope));
        g_hash_table_add(lifted, (char *)name_of(arena, scope));
    }
    record->withdrawals = withdrawals_without(arena, &record->withdrawals, lifted);
}

void withdrawals_follow_parent(Arena *arena, Work *record, bool is_withdrawn, bool moved)
{
    if (is_withdrawn == (pairs_get(&record->withdrawals, PARENT) != NULL))
        return;
    g_autoptr(GHashTable) lifted = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_add(lifted, PARENT);
    record->withdrawals = withdrawals_without(arena, &record->withdrawals, lifted);
    const Scope whole = {record};
    if (is_withdrawn)
        pairs_add(arena, &record->withdrawals, PARENT, PARENT);
    else if (moved)
        pairs_add(arena, &record->withdrawals, key_of(arena, &whole), name_of(arena, &whole));
}

void withdrawals_uncover(Arena *arena, const Work *record)
{
    List formats = record->withdrawals.count > 0 ? formats_within(arena, record) : (List){0};
    LIST_EACH (Manifestation, format, &formats)
        if (format->own_availability) {
            const Term *own = g_steal_pointer(&format->own_availability);
            format->availability = format->uncovered = g_str_equal(own->id, NONE_OF_ITS_OWN) ? NULL : own;
        }
}

static int compare_pairs(const void *first, const void *second, G_GNUC_UNUSED void *data)
{
    const Pair *a = first;
    const Pair *b = second;
    return g_str_equal(a->key, b->key) ? strcmp(a->text, b->text) : strcmp(a->key, b->key);
}

/* Returns the scopes that are withdrawn, and rewrites their withdrawals with the rows' current ids and names. A
 * withdrawal that matches no row is kept, in case a later load brings a row with that name. */
static List find_withdrawn(Arena *arena, Work *record)
{
    g_autoptr(GHashTable) sought = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Pair, withdrawal, &record->withdrawals) {
        g_hash_table_add(sought, (char *)withdrawal->key);
        g_hash_table_add(sought, (char *)withdrawal->text);
    }
    List works = {0};
    List scopes = {0};
    work_flatten(arena, record, &works);
    LIST_EACH (Work, work, &works)
        scope_list_own(arena, scope_new(arena, work, NULL, NULL), &scopes);

    List withdrawn = {0};
    g_autoptr(GHashTable) found = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Scope, scope, &scopes) {
        const char *name = name_of(arena, scope);
        if (g_hash_table_contains(sought, name) || g_hash_table_contains(sought, key_of(arena, scope))) {
            list_append(arena, &withdrawn, scope);
            g_hash_table_add(found, (char *)name);
        }
    }
    record->withdrawals = withdrawals_without(arena, &record->withdrawals, found);
    withdrawals_add(arena, record, &withdrawn);
    list_sort(&record->withdrawals, compare_pairs, NULL);
    if (pairs_get(&record->withdrawals, PARENT))
        list_append(arena, &withdrawn, list_first(&scopes));
    return withdrawn;
}

static void forget_own_availability(const Work *work)
{
    LIST_EACH (const Expression, expression, &work->expressions)
        LIST_EACH (Manifestation, format, &expression->manifestations)
            format->own_availability = NULL;
    LIST_EACH (const Work, component, &work->components)
        forget_own_availability(component);
}

size_t withdrawals_cover(Arena *arena, Work *record)
{
    if (record->withdrawals.count == 0) {
        forget_own_availability(record);
        return 0;
    }
    List withdrawn = find_withdrawn(arena, record);
    g_autoptr(Cover) cover = cover_of_scopes(arena, record, &withdrawn);
    const Term *availability = term_known(arena, "availability:withdrawn");
    size_t overruled = 0;
    List formats = formats_within(arena, record);
    LIST_EACH (Manifestation, format, &formats) {
        if (!g_hash_table_contains(cover, format)) {
            format->own_availability = NULL;
            continue;
        }
        bool agrees = manifestation_has_availability(format, "withdrawn");
        overruled += !agrees && format->availability != format->uncovered;
        /* A file exported from this catalogue says "withdrawn" and gives own_availability too. Keeping that value lets
         * the export load back unchanged. */
        if (!agrees || !format->own_availability)
            format->own_availability = format->availability ? format->availability : term_known(arena, NONE_OF_ITS_OWN);
        format->availability = availability;
    }
    return overruled;
}

List withdrawal_names(Arena *arena, const Work *record)
{
    List all = {0};
    LIST_EACH (const Pair, withdrawal, &record->withdrawals)
        list_append(arena, &all, withdrawal->text);
    list_sort_texts(&all);
    List names = {0};
    LIST_EACH (const char, name, &all)
        if (names.count == 0 || !g_str_equal(name, names.items[names.count - 1]))
            list_append(arena, &names, name);
    return names;
}
