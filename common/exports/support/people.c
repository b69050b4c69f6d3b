#include "exports/support/people.h"

#include "base/text.h"

#include <string.h>

List people_of(const Outgoing *version, const Work *work)
{
    Arena *arena = version->arena;
    List people = {0};
    LIST_EACH (const Term, author, &work->authors) {
        if (work_has_contributor(work, author))
            continue;
        Contributor *person = ARENA_NEW(arena, Contributor);
        *person = (Contributor){export_label(version->export, author), .role = "author", .term = author,
                                .corporate = !g_str_has_prefix(author->id, "person:")};
        list_append(arena, &people, person);
    }
    LIST_EACH (const Contributor, contributor, &work->contributors) {
        if (contributor->version_languages && !g_str_equal(contributor->version_languages, version->name))
            continue;
        Contributor *person = ARENA_NEW(arena, Contributor);
        *person = *contributor;
        person->role = person->role ? person->role : "author";
        if (person->name)
            list_append(arena, &people, person);
    }
    return people;
}

static const char *words_from(Arena *arena, char **words, guint start, guint end)
{
    List stretch = {(void **)words + start, end - start};
    return start < end ? arena_take(arena, list_join(&stretch, " ")) : NULL;
}

static NameParts split_at_last_word(Arena *arena, const char *name)
{
    static const char *const particles[] = {"van", "von", "de", "der", "den", "del", "della", "di", "da",
                                            "dos", "du",  "la", "le",  "ter", "ten", "zu",    NULL};
    g_auto(GStrv) words = g_strsplit(name, " ", -1);
    guint count = g_strv_length(words);
    guint family = count - 1;
    while (family > 0 && g_strv_contains(particles, words[family - 1]))
        family--;
    return (NameParts){words_from(arena, words, 0, family), words_from(arena, words, family, count)};
}

/* Takes "Jr." and the like off the end of `name`. */
static const char *cut_suffix(char *name)
{
    static const char *const suffixes[] = {"Jr", "Jr.", "Sr", "Sr.", "II", "III", "IV", NULL};
    char *space = strrchr(name, ' ');
    if (!space || space == name + 1 || !g_strv_contains(suffixes, space + 1))
        return NULL;
    space[space[-1] == ',' ? -1 : 0] = '\0';
    return space + 1;
}

NameParts name_parts(Arena *arena, const Contributor *person)
{
    if (person->family) {
        const char *given = person->given && person->middle
                                ? arena_printf(arena, "%s %s", person->given, person->middle)
                            : person->given ? person->given
                                            : person->middle;
        return (NameParts){given, person->family, person->suffix};
    }
    char *name = arena_strdup(arena, person->name);
    const char *suffix = cut_suffix(name);
    const char *comma = strchr(name, ',');
    NameParts parts = {.family = name};
    if (!comma)
        parts = split_at_last_word(arena, name);
    else if (comma > name && !strchr(comma + 1, ','))
        parts =
            (NameParts){text_line(arena, comma + 1), g_strchomp(arena_strndup(arena, name, (size_t)(comma - name)))};
    parts.suffix = suffix;
    return parts;
}
