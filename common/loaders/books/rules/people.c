#include "loaders/books/rules/people.h"

static List contributors_of(Arena *arena, const Version *version, const Part *part)
{
    return version_is_stored(version) ? stored_contributors(arena, version, part) : part->work->contributors;
}

static char *mark_of(const Contributor *contributor)
{
    return g_strconcat(contributor->role, " ", contributor->name, NULL);
}

/* Appends the contributors of a translation whom the master lacks. The first `masters` of `people` are the master's. */
static void add_of_translation(Arena *arena, List *people, size_t masters, const Version *version, const Part *part)
{
    List named = contributors_of(arena, version, part);
    if (named.count == 0)
        return;
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < masters; i++)
        g_hash_table_add(known, mark_of(people->items[i]));
    LIST_EACH (const Contributor, contributor, &named) {
        g_autofree char *mark = mark_of(contributor);
        if (g_hash_table_contains(known, mark))
            continue;
        Contributor *own = ARENA_NEW(arena, Contributor);
        *own = *contributor;
        own->version_languages = version_name(arena, version);
        list_append(arena, people, own);
    }
}

static void list_terms(Arena *arena, Work *work)
{
    work->contributor_terms = (List){0};
    LIST_EACH (const Contributor, contributor, &work->contributors)
        if (contributor->term && !contributor_is_author(contributor))
            list_append(arena, &work->contributor_terms, contributor->term);
}

void people_merge(Arena *arena, const Family *family)
{
    const Version *master = family_master(family);
    LIST_EACH (const Part, part, &master->parts) {
        List own = contributors_of(arena, master, part);
        List people = list_copy(arena, &own);
        LIST_EACH (const Version, version, &family->versions)
            if (version != master && version_part(version, part->index))
                add_of_translation(arena, &people, own.count, version, version_part(version, part->index));
        part->work->contributors = people;
        list_terms(arena, part->work);
    }
}
