#include "catalogue/ranks/scope.h"

#include "catalogue/terms/terms.h"

Scope *scope_new(Arena *arena, Work *work, Expression *version, Manifestation *format)
{
    Scope *scope = ARENA_NEW(arena, Scope);
    *scope = (Scope){work, version, format};
    return scope;
}

void scope_list_own(Arena *arena, const Scope *scope, List *scopes)
{
    list_append(arena, scopes, scope);
    if (!scope->version) {
        LIST_EACH (Expression, version, &scope->work->expressions)
            scope_list_own(arena, scope_new(arena, scope->work, version, NULL), scopes);
    } else if (!scope->format) {
        LIST_EACH (Manifestation, format, &scope->version->manifestations)
            list_append(arena, scopes, scope_new(arena, scope->work, scope->version, format));
    }
}

List expressions_within(Arena *arena, const Work *work)
{
    List works = {0};
    List expressions = {0};
    work_flatten(arena, work, &works);
    LIST_EACH (const Work, each, &works)
        LIST_EACH (Expression, expression, &each->expressions)
            list_append(arena, &expressions, expression);
    return expressions;
}

List formats_within(Arena *arena, const Work *work)
{
    List formats = {0};
    List expressions = expressions_within(arena, work);
    LIST_EACH (const Expression, expression, &expressions)
        LIST_EACH (Manifestation, format, &expression->manifestations)
            list_append(arena, &formats, format);
    return formats;
}

/* `version` is NULL for all. */
static void cover_versions(Cover *cover, Arena *arena, const Work *work, const Expression *version)
{
    const char *name = version ? expression_version_name(arena, version) : NULL;
    List expressions = expressions_within(arena, work);
    LIST_EACH (Expression, expression, &expressions) {
        if (name && !g_str_equal(name, expression_version_name(arena, expression)))
            continue;
        g_hash_table_add(cover, expression);
        LIST_EACH (Manifestation, manifestation, &expression->manifestations)
            g_hash_table_add(cover, manifestation);
    }
}

/* Whether the version has this medium, and only in formats that are covered. */
static bool loses_medium(Cover *cover, const Expression *version, const Term *medium)
{
    bool has_it = false;
    LIST_EACH (const Manifestation, format, &version->manifestations) {
        if (g_strcmp0(term_id(format->medium), term_id(medium)) != 0)
            continue;
        if (!g_hash_table_contains(cover, format))
            return false;
        has_it = true;
    }
    return has_it;
}

static void cover_formats_of_components(Cover *cover, Arena *arena, const Work *record)
{
    List expressions = expressions_within(arena, record);
    LIST_EACH (const Expression, version, &record->expressions) {
        const char *name = expression_version_name(arena, version);
        LIST_EACH (const Expression, part, &expressions) {
            if (part->work == record || !g_str_equal(name, expression_version_name(arena, part)))
                continue;
            LIST_EACH (Manifestation, manifestation, &part->manifestations)
                if (loses_medium(cover, version, manifestation->medium))
                    g_hash_table_add(cover, manifestation);
        }
    }
}

Cover *cover_of_scopes(Arena *arena, const Work *record, const List *scopes)
{
    Cover *cover = g_hash_table_new(NULL, NULL);
    bool has_format = false;
    LIST_EACH (const Scope, scope, scopes) {
        has_format |= scope->format != NULL;
        if (scope->format)
            g_hash_table_add(cover, scope->format);
        else
            cover_versions(cover, arena, scope->work, scope->version);
    }
    if (has_format)
        cover_formats_of_components(cover, arena, record);
    return cover;
}
