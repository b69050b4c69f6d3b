#include "loaders/support/languages.h"

#include "base/text.h"

#include <string.h>

/* What ISO 639 does not list, spelt as text_key leaves it. */
static const char *const other_spellings[][2] = {
    /* MARC's discontinued codes. ISO 639-3 has since given most of them to other languages. */
    {"cam", "khm"},
    {"esp", "epo"},
    {"eth", "gez"},
    {"far", "fao"},
    {"fri", "fry"},
    {"gae", "gla"},
    {"gal", "orm"},
    {"gua", "grn"},
    {"int", "ina"},
    {"iri", "gle"},
    {"kus", "kos"},
    {"lan", "oci"},
    {"lap", "smi"},
    {"max", "glv"},
    {"mla", "mlg"},
    {"sao", "smo"},
    {"sho", "sna"},
    {"snh", "sin"},
    {"sso", "sot"},
    {"swz", "ssw"},
    {"tag", "tgl"},
    {"taj", "tgk"},
    {"tar", "tat"},
    {"tru", "chk"},
    {"tsw", "tsn"},
    {"esk", "esx"},
    /* Names in French. */
    {"allemand", "deu"},
    {"anglais", "eng"},
    {"arabe", "ara"},
    {"chinois", "zho"},
    {"danois", "dan"},
    {"espagnol", "spa"},
    {"finnois", "fin"},
    {"francais", "fra"},
    {"grec", "ell"},
    {"hebreu", "heb"},
    {"hongrois", "hun"},
    {"islandais", "isl"},
    {"italien", "ita"},
    {"japonais", "jpn"},
    {"neerlandais", "nld"},
    {"norvegien", "nor"},
    {"polonais", "pol"},
    {"portugais", "por"},
    {"russe", "rus"},
    {"suedois", "swe"},
    {"ukrainien", "ukr"},
    /* Everyday names. */
    {"blackfoot", "bla"},
    {"montagnais", "moe"},
    {"deutsch", "deu"},
    {"espanol", "spa"},
    {"ojibway", "oji"},
    {"ojibwe", "oji"},
    {"multiple", "mul"},
    {"multilingual", "mul"},
    {"unknown", "und"},
};

enum {
    LONGEST_NAME = 80,
    MOST_SUGGESTIONS = 25, /* each reads every language's name */
};

static const char *other_spelling(const char *key)
{
    for (size_t i = 0; i < G_N_ELEMENTS(other_spellings); i++)
        if (key[0] == other_spellings[i][0][0] && g_str_equal(key, other_spellings[i][0]))
            return other_spellings[i][1];
    return NULL;
}

static const char *code_of(const char *name)
{
    size_t length = strlen(name);
    /* There are languages named Na and En, but "N/A" and "en." do not mean them. */
    bool is_stub = length <= 4 && strpbrk(name, "./");
    if (length < 2 || length > LONGEST_NAME || is_stub || language_is_placeholder(name))
        return NULL;
    g_autofree char *key = length == 3 ? g_ascii_strdown(name, 3) : text_key(name);
    const char *code = other_spelling(key);
    const Language *language = code ? NULL : language_find(name);
    return language ? language->alpha_3 : code;
}

static bool add(Arena *arena, const char *code, List *codes)
{
    if (code && !list_has_text(codes, code))
        list_append(arena, codes, code);
    return code != NULL;
}

/* "engfre". Nearly any three letters are some rare language's code, so each must be one of MARC's. */
static bool read_packed(Arena *arena, const char *word, List *codes)
{
    size_t length = strlen(word);
    List found = {0};
    for (size_t at = 0; at < length; at += 3) {
        const char *code = length % 3 == 0 && g_str_is_ascii(word) ? code_of(arena_strndup(arena, word + at, 3)) : NULL;
        if (!add(arena, code, &found) || !language_code_is_common(code))
            return false;
    }
    LIST_EACH (const char, code, &found)
        add(arena, code, codes);
    return true;
}

static bool is_conjunction(const char *word)
{
    return g_ascii_strcasecmp(word, "and") == 0 || g_ascii_strcasecmp(word, "et") == 0 ||
           g_ascii_strcasecmp(word, "or") == 0 || g_ascii_strcasecmp(word, "ou") == 0;
}

/* Words that are all names, or all codes. In a sentence, short words such as "in" and "the" only look like codes. */
static bool read_words(Arena *arena, const char *text, List *codes)
{
    g_auto(GStrv) words = g_strsplit_set(text, " ()[].", -1);
    bool has_long_word = false;
    size_t count = 0;
    for (char **word = words; *word; word++) {
        /* "(ISO 639-2)" names the list that the code is from. */
        if (g_str_has_prefix(*word, "639") ||
            (g_ascii_strcasecmp(*word, "iso") == 0 && word[1] && g_str_has_prefix(word[1], "639")))
            **word = '\0';
        count += **word != '\0';
        has_long_word |= strcspn(*word, "-_") > 3;
    }
    bool all_known = true;
    for (char **word = words; *word; word++) {
        if (**word == '\0' || is_conjunction(*word) || (has_long_word && g_ascii_strcasecmp(*word, "in") == 0))
            continue;
        const char *code = code_of(*word);
        const Language *language = code ? language_by_code(code) : NULL;
        bool is_prose = words[1] && has_long_word && !(language && strlen(language->code) == 2 && strlen(*word) > 3);
        is_prose |= count > 1 && code && strlen(*word) == 3 && !language_code_is_common(code);
        all_known &= code ? !is_prose && add(arena, code, codes) : read_packed(arena, *word, codes);
    }
    return all_known;
}

/* Reads the addresses in a text and leaves the rest, since their parts only look like codes. */
static bool take_addresses(Arena *arena, GString *text, List *codes)
{
    bool all_known = true;
    for (char *start = text->str; *start; start += strspn(start, " ;,|()<>")) {
        size_t length = strcspn(start, " ;,|()<>");
        g_autofree char *word = g_strndup(start, length);
        if (language_is_address(word)) {
            all_known &= add(arena, code_of(word), codes);
            memset(start, ' ', length);
        }
        start += length;
    }
    return all_known;
}

bool languages_guess(Arena *arena, const char *text, List *codes)
{
    if (add(arena, code_of(text), codes))
        return true;
    GString *list = g_string_new(text);
    bool all_known = take_addresses(arena, list, codes);
    if (list->len <= (size_t)LONGEST_NAME * LONGEST_NAME) {
        g_string_replace(list, " and ", ";", 0);
        g_string_replace(list, " et ", ";", 0);
    }
    g_auto(GStrv) parts = g_strsplit_set(list->str, ",;/&+|", -1);
    g_string_free(list, true);
    for (char **part = parts; *part; part++)
        if (*g_strstrip(*part))
            all_known &= add(arena, code_of(*part), codes) || read_words(arena, *part, codes);
    return all_known;
}

const Language *language_read(const char *text, Place place, const LanguageField *field, Problems *problems)
{
    const Language *language = language_find(text);
    if (language)
        return language;
    problems_error(problems, field->code, place, "The language \"%s\" is not known.", text);
    const char *nearest =
        problems_count(field->of_ticket, SEVERITY_ERROR) <= MOST_SUGGESTIONS ? language_nearest(text) : NULL;
    if (nearest)
        problems_hint(problems, "Did you mean %s?", nearest);
    else
        problems_hint(problems, "Give one language, by its ISO 639 code or its English name. %s", field->advice);
    return NULL;
}

/* "-CA" for "fr_ca", and "-Latn-RS" for "sr-latn-rs". */
static void append_subtags(GString *tag, const char *text)
{
    g_auto(GStrv) subtags = g_strsplit_set(text, "-_", -1);
    for (char **subtag = subtags + 1; *subtag; subtag++) {
        g_string_append_c(tag, '-');
        for (const char *at = *subtag; *at; at++)
            g_string_append_c(tag, at == *subtag || strlen(*subtag) == 2 ? g_ascii_toupper(*at) : g_ascii_tolower(*at));
    }
}

const char *language_tag(Arena *arena, const Language *language, const char *text)
{
    size_t length = strcspn(text, "-_");
    if (!text[length] || length > 3 || language_by_code(arena_strndup(arena, text, length)) != language)
        return language->code;
    GString *tag = g_string_new(language->code);
    append_subtags(tag, text);
    return arena_take(arena, g_string_free(tag, false));
}
