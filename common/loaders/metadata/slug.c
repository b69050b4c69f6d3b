#include "loaders/metadata/slug.h"

#include <string.h>

bool slug_is_well_formed(const char *text)
{
    size_t length = 0;
    while (g_ascii_isalnum(text[length]) || text[length] == '-' || text[length] == '_' || text[length] == '.')
        length++;
    return length > 0 && length <= LONGEST_SLUG && text[length] == '\0';
}

const char *slug_prefix_option(Job *job, Arena *arena)
{
    char *prefix = arena_strdup(arena, job_text(job, "prefix", NULL));
    if (!prefix)
        return NULL;
    if (g_str_has_suffix(g_strstrip(prefix), "."))
        prefix[strlen(prefix) - 1] = '\0';
    if (*prefix == '\0' || slug_is_well_formed(prefix))
        return prefix;
    problems_error(job->problems, PROBLEM_INVALID_VALUE, NOWHERE, "The prefix \"%s\" cannot begin a slug.", prefix);
    problems_hint(job->problems, "Use letters, digits, -, _ and . only.");
    return NULL;
}

const char *slug_with_prefix(Arena *arena, const char *identifier, const char *prefix)
{
    if (!prefix || !*prefix || (g_str_has_prefix(identifier, prefix) && identifier[strlen(prefix)] == '.'))
        return identifier;
    return arena_printf(arena, "%s.%s", prefix, identifier);
}
