#include "base/values/person_name.h"

#include "base/text.h"

#include <string.h>

enum {
    MOST_SUFFIXES = 10,
};

/* Without their full stops. */
static const char *const generations[] = {"Jr", "Sr", "JR", "SR", "jr", "sr", "Jnr", "Snr", "II", "III", "IV", NULL};
static const char *const degrees[] = {
    "PhD",  "PHD",   "Phd",  "DPhil", "EdD",  "PsyD", "PharmD", "DSc", "ScD", "DMin", "ThD",  "MSc",
    "BSc",  "MPhil", "MEd",  "MDiv",  "MBA",  "MPH",  "MFA",    "MSW", "MSN", "LCSW", "LMFT", "LPC",
    "LLM",  "LLB",   "LLD",  "DDS",   "DVM",  "CPA",  "CFA",    "OBE", "MBE", "CBE",  "FRS",  "FRCP",
    "FRCS", "FACP",  "FACS", "FAAN",  "MBBS", "Esq",  "MD",     "Inc", "Ltd", NULL,
};
/* These may be initials or a family name too, so they count only after a comma that follows a whole name. */
static const char *const short_degrees[] = {"MA", "MS", "BA", "BS", "JD", "DO", "DD", "RN", "RD",
                                            "ND", "DC", "PE", "QC", "KC", "SJ", "OP", "MP", NULL};

static const char *const particles[] = {"van", "von", "vom", "de",  "der", "den", "del", "della", "delle", "degli",
                                        "di",  "da",  "das", "dos", "des", "du",  "la",  "le",    "las",   "los",
                                        "ter", "ten", "te",  "zu",  "zur", "'t",  "op",  "het",   "st.",   NULL};

static bool is_suffix(Arena *arena, const char *word, bool follows_whole_name)
{
    const char *bare = text_without(arena, word, ".");
    return g_strv_contains(generations, bare) || g_strv_contains(degrees, bare) ||
           (follows_whole_name && g_strv_contains(short_degrees, bare));
}

/* Takes suffixes off the end of `name`, and returns them as they are written; or NULL. */
static const char *cut_suffix(Arena *arena, char *name)
{
    size_t rest = strlen(name);
    size_t suffix = rest;
    for (int count = 0; count < MOST_SUFFIXES; count++) {
        size_t word = rest;
        while (word > 0 && !strchr(" ,", name[word - 1]))
            word--;
        size_t before = word;
        while (before > 0 && strchr(" ,", name[before - 1]))
            before--;
        bool follows_comma = memchr(name + before, ',', word - before);
        bool follows_whole_name = follows_comma && memchr(name, ' ', before);
        if (before == 0 || !is_suffix(arena, arena_strndup(arena, name + word, rest - word), follows_whole_name))
            break;
        suffix = word;
        rest = before;
    }
    const char *cut = name[suffix] ? arena_strdup(arena, name + suffix) : NULL;
    name[rest] = '\0';
    return cut;
}

/* `name` has no suffix at its end, but may have one before its comma, as in "King, Jr., Martin". */
static NameParts split_at_comma(Arena *arena, const char *name, const char *suffix)
{
    const char *comma = strrchr(name, ',');
    if (!comma || strpbrk(name, "&;/") || strstr(name, " and "))
        return (NameParts){0};
    char *family = text_line(arena, arena_strndup(arena, name, (size_t)(comma - name)));
    const char *inner = family ? cut_suffix(arena, family) : NULL;
    const char *given = text_line(arena, comma + 1);
    if (!family || strchr(family, ','))
        return (NameParts){0};
    return (NameParts){given, family,
                       inner && suffix ? arena_printf(arena, "%s, %s", inner, suffix)
                       : inner         ? inner
                                       : suffix};
}

NameParts name_split_inverted(Arena *arena, const char *text)
{
    char *name = arena_strdup(arena, text);
    const char *suffix = cut_suffix(arena, name);
    return split_at_comma(arena, name, suffix);
}

static const char *words_from(Arena *arena, char **words, guint start, guint end)
{
    List stretch = {(void **)words + start, end - start};
    return start < end ? arena_take(arena, list_join(&stretch, " ")) : NULL;
}

/* A name's first word with a capital is a given name, as in "Van Morrison". */
static bool is_particle(const char *word, bool is_first)
{
    g_autofree char *lower = g_ascii_strdown(word, -1);
    return g_strv_contains(particles, is_first ? word : lower);
}

NameParts name_split(Arena *arena, const char *text)
{
    char *name = arena_strdup(arena, text);
    const char *suffix = cut_suffix(arena, name);
    if (strchr(name, ',')) {
        NameParts inverted = split_at_comma(arena, name, suffix);
        return inverted.family ? inverted : (NameParts){.family = name, .suffix = suffix};
    }
    g_auto(GStrv) words = g_strsplit(name, " ", -1);
    guint count = g_strv_length(words);
    guint family = count - 1;
    while (family > 0 && is_particle(words[family - 1], family == 1))
        family--;
    return (NameParts){words_from(arena, words, 0, family), words_from(arena, words, family, count), suffix};
}
