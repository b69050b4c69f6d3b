#include "exports/support/people.h"

#include "base/text.h"
#include "formats/onix/codes.h"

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

List role_codes_of(Arena *arena, const Contributor *person)
{
    List codes = person->role_codes;
    if (codes.count == 0)
        list_append(arena, &codes, onix_role_code(person->role));
    return codes;
}

NameParts name_parts(Arena *arena, const Contributor *person)
{
    const char *given = person->given && person->middle ? arena_printf(arena, "%s %s", person->given, person->middle)
                        : person->given                 ? person->given
                                                        : person->middle;
    if (person->family && (given || g_str_equal(person->name, person->family)))
        return (NameParts){given, person->family, person->suffix};
    NameParts parts = name_split(arena, person->name);
    parts.suffix = person->suffix ? person->suffix : parts.suffix;
    if (!person->family)
        return parts;
    /* A feed may give the whole name, and of its parts only the family name. */
    const char *family = g_strrstr(person->name, person->family);
    given = family && !strchr(person->name, ',') ? arena_strndup(arena, person->name, (size_t)(family - person->name))
            : g_str_equal(parts.family, person->family) ? parts.given
                                                        : NULL;
    return (NameParts){text_line(arena, given), person->family, parts.suffix};
}
