#include "loaders/books/rules/people.h"

static List contributors_of(Arena *arena, const Version *version, const Part *part)
{
    return version_is_stored(version) ? stored_contributors(arena, version, part) : part->work->contributors;
}

static char *mark_of(const Contributor *contributor)
{
    g_autofree char *roles = list_join(&contributor->roles, " ");
    return g_strconcat(contributor->role, " ", roles, " ", contributor->name, NULL);
}

static void list_terms(Arena *arena, Work *work)
{
    work->contributor_terms = (List){0};
    LIST_EACH (const Contributor, contributor, &work->contributors)
        if (contributor->term && !contributor_is_author(contributor))
            list_append(arena, &work->contributor_terms, contributor->term);
}

/* Appends those of `named` whom the master lacks. */
static void add_of_translation(Arena *arena, List *people, const Version *version, const List *named)
{
    if (named->count == 0)
        return;
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    LIST_EACH (const Contributor, contributor, people)
        if (!contributor->version_languages)
            g_hash_table_add(known, mark_of(contributor));
    LIST_EACH (const Contributor, contributor, named) {
        g_autofree char *mark = mark_of(contributor);
        if (g_hash_table_contains(known, mark))
            continue;
        Contributor *own = ARENA_NEW(arena, Contributor);
        *own = *contributor;
        own->version_languages = version_name(arena, version);
        list_append(arena, people, own);
    }
}

void people_add_of_translation(Arena *arena, Work *work, const Version *translation, const List *named)
{
    work->contributors = list_copy(arena, &work->contributors);
    add_of_translation(arena, &work->contributors, translation, named);
    list_terms(arena, work);
}

void people_merge(Arena *arena, const Family *family)
{
    const Version *master = family_master(family);
    LIST_EACH (const Part, part, &master->parts) {
        List own = contributors_of(arena, master, part);
        List people = list_copy(arena, &own);
        LIST_EACH (const Version, version, &family->versions) {
            const Part *translated = version == master ? NULL : version_part(version, part->index);
            List named = translated ? contributors_of(arena, version, translated) : (List){0};
            add_of_translation(arena, &people, version, &named);
        }
        part->work->contributors = people;
        list_terms(arena, part->work);
    }
}
