#include "catalogue/record/model.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"

#include <string.h>

Work *work_new(Arena *arena, Work *container, const char *origin, const char *type)
{
    g_assert(origin && type);
    Work *work = ARENA_NEW(arena, Work);
    work->container = container;
    work->origin = origin;
    work->type = type;
    if (container)
        list_append(arena, &container->components, work);
    return work;
}

Expression *expression_new(Arena *arena, Work *work)
{
    Expression *expression = ARENA_NEW(arena, Expression);
    expression->work = work;
    list_append(arena, &work->expressions, expression);
    return expression;
}

Manifestation *manifestation_new(Arena *arena, Expression *expression)
{
    Manifestation *manifestation = ARENA_NEW(arena, Manifestation);
    manifestation->expression = expression;
    list_append(arena, &expression->manifestations, manifestation);
    return manifestation;
}

Work *work_root(const Work *work)
{
    while (work->container)
        work = work->container;
    return (Work *)work;
}

Expression *work_master(const Work *work)
{
    LIST_EACH (Expression, expression, &work->expressions)
        if (expression->master)
            return expression;
    return NULL;
}

const List *language_tags_or_codes(const List *languages, const List *language_tags)
{
    return language_tags->count > 0 ? language_tags : languages;
}

const List *expression_tags(const Expression *expression)
{
    return language_tags_or_codes(&expression->languages, &expression->language_tags);
}

bool expression_may_be(const Expression *expression, const List *languages, const List *language_tags)
{
    return languages_equal(&expression->languages, languages) &&
           (expression->language_tags.count == 0 || language_tags->count == 0 ||
            languages_equal(&expression->language_tags, language_tags));
}

void work_flatten(Arena *arena, const Work *work, List *works)
{
    list_append(arena, works, work);
    LIST_EACH (const Work, component, &work->components)
        work_flatten(arena, component, works);
}

const char *manifestation_number(const Manifestation *manifestation)
{
    return manifestation->isbn13 ? manifestation->isbn13 : manifestation->issn;
}

bool manifestation_is_printed(const Manifestation *manifestation)
{
    static const char *const media[] = {"medium:print", "medium:paperback", "medium:hardback", "medium:binder", NULL};
    return term_id(manifestation->medium) && g_strv_contains(media, manifestation->medium->id);
}

bool manifestation_has_availability(const Manifestation *manifestation, const char *key)
{
    return g_strcmp0(term_key(manifestation->availability), key) == 0;
}

bool manifestation_is_off_sale(const Manifestation *manifestation)
{
    static const char *const keys[] = {"withdrawn", "suspended", "cancelled", NULL};
    return term_key(manifestation->availability) && g_strv_contains(keys, term_key(manifestation->availability));
}

bool manifestation_is_withdrawn_alone(const Manifestation *manifestation, const Expression *book)
{
    LIST_EACH (const Manifestation, format, &book->manifestations)
        if (manifestation_has_availability(format, "withdrawn"))
            return false;
    return manifestation_has_availability(manifestation, "withdrawn");
}

const char *work_reference(Arena *arena, const Work *work)
{
    LIST_EACH (const Expression, expression, &work->expressions)
        LIST_EACH (const Manifestation, manifestation, &expression->manifestations)
            if (manifestation_number(manifestation))
                return manifestation_number(manifestation);
    const Expression *master = work_master(work);
    if (g_str_equal(work->origin, "books") && master && master->doi)
        return master->doi;
    return work->submission_path ? work->submission_path : arena_printf(arena, "work:%" G_GINT64_FORMAT, work->id);
}

bool contributor_is_author(const Contributor *contributor)
{
    const char *role = contributor->role;
    return !contributor->version_languages && (!role || g_str_equal(role, "author") || g_str_equal(role, "editor"));
}

bool contributor_has_role(const Contributor *contributor, const char *role)
{
    return g_str_equal(contributor->role ? contributor->role : "author", role) ||
           list_has_text(&contributor->roles, role);
}

/* A statement may be no more than the number, as in "2nd ed.". */
gint64 work_edition_number(const Work *work)
{
    static const char *const endings[] = {"", "st", "nd", "rd", "th", "e", "a", "re", "eme", NULL};
    static const char *const nouns[] = {"", "ed", "edn", "edition", "edicion", "aufl", "auflage"};
    const char *statement = work->edition_statement;
    size_t digits = statement ? strspn(statement, G_CSET_DIGITS) : 0;
    if (work->edition_number || digits == 0 || digits > strlen("999"))
        return work->edition_number;
    g_autofree char *rest = text_key(statement + digits);
    for (size_t i = 0; i < G_N_ELEMENTS(nouns); i++) {
        g_autofree char *ending =
            g_str_has_suffix(rest, nouns[i]) ? g_strndup(rest, strlen(rest) - strlen(nouns[i])) : NULL;
        if (ending && g_strv_contains(endings, ending))
            return g_ascii_strtoll(statement, NULL, 10);
    }
    return 0;
}

bool work_has_contributor(const Work *work, const Term *term)
{
    LIST_EACH (const Contributor, contributor, &work->contributors)
        if (contributor->term && g_str_equal(contributor->term->id, term->id))
            return true;
    return false;
}

bool languages_equal(const List *a, const List *b)
{
    LIST_EACH (const char, language, a)
        if (!list_has_text(b, language))
            return false;
    return a->count == b->count;
}

const char *languages_name(Arena *arena, const List *languages)
{
    if (languages->count <= 1)
        return languages->count == 1 ? list_first(languages) : "";
    return list_join_sorted(arena, languages, "+");
}

const char *expression_version_name(Arena *arena, const Expression *expression)
{
    return expression->version_languages ? expression->version_languages
                                         : languages_name(arena, expression_tags(expression));
}

bool languages_add(Arena *arena, List *languages, List *language_tags, const char *code, const char *tag)
{
    if (list_has_text(language_tags_or_codes(languages, language_tags), tag))
        return false;
    bool needs_tags = language_tags->count > 0 || !g_str_equal(code, tag);
    if (needs_tags && language_tags->count == 0)
        *language_tags = list_copy(arena, languages);
    if (needs_tags)
        list_append(arena, language_tags, tag);
    if (!list_has_text(languages, code))
        list_append(arena, languages, code);
    return true;
}

const char *language_text_key(const List *language_tags, const char *code, const char *tag)
{
    LIST_EACH (const char, first, language_tags)
        if (g_str_has_prefix(first, code) && !g_ascii_isalpha(first[strlen(code)]))
            return g_str_equal(first, tag) || !list_has_text(language_tags, tag) ? code : tag;
    return code;
}

void pairs_add(Arena *arena, List *pairs, const char *key, const char *text)
{
    if (!text)
        return;
    Pair *pair = ARENA_NEW(arena, Pair);
    *pair = (Pair){key, text};
    list_append(arena, pairs, pair);
}

const char *pairs_get(const List *pairs, const char *key)
{
    LIST_EACH (const Pair, pair, pairs)
        if (g_str_equal(pair->key, key))
            return pair->text;
    return NULL;
}

const char *expression_first_text(const Expression *expression, const List *texts)
{
    const char *language = list_first(&expression->languages);
    return language ? pairs_get(texts, language) : NULL;
}
