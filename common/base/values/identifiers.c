#include "base/values/identifiers.h"

#include "base/text.h"

#include <string.h>

enum {
    LONGEST_DOI = 500,
};

static const char *refuse(const char **fault, const char *reason)
{
    if (fault)
        *fault = reason;
    return NULL;
}

static const char *skip_prefix(const char *text, const char *prefix)
{
    return g_ascii_strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : text;
}

static bool is_dash(gunichar c)
{
    return g_unichar_type(c) == G_UNICODE_DASH_PUNCTUATION || c == 0x2212 || c == 0xAD;
}

/* The digits and X's after any of `labels`, or NULL if there is anything else but dashes and spaces. */
static char *digits_of(Arena *arena, const char *text, const char *const *labels)
{
    text = text_line(arena, text);
    if (!text)
        return NULL;
    for (; *labels; labels++)
        text = skip_prefix(text, *labels);
    char *digits = arena_alloc(arena, strlen(text) + 1);
    size_t count = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar c = g_utf8_get_char(text);
        if (g_ascii_isdigit(*text) || c == 'x' || c == 'X')
            digits[count++] = g_ascii_toupper(*text);
        else if (!is_dash(c) && c != ' ' && !(c == ':' && count == 0))
            return NULL;
    }
    return digits;
}

static char check_digit_modulo_11(const char *digits, size_t count)
{
    size_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (size_t)(digits[i] - '0') * (count + 1 - i);
    return "0123456789X"[(11 - sum % 11) % 11];
}

static char check_digit_ean(const char *digits)
{
    size_t sum = 0;
    for (size_t i = 0; i < 12; i++)
        sum += (size_t)(digits[i] - '0') * (i % 2 ? 3 : 1);
    return "0123456789"[(10 - sum % 10) % 10];
}

static bool has_digits(const char *digits, size_t count)
{
    return digits && strlen(digits) == count && strspn(digits, "0123456789") >= count - 1;
}

const char *isbn_parse(Arena *arena, const char *text, const char **fault)
{
    static const char *const labels[] = {
        "urn:", "isbn-13", "isbn-10", "isbn13:", "isbn10:", "isbn13 ", "isbn10 ", "isbn", NULL};
    char *digits = digits_of(arena, text, labels);
    if (g_strcmp0(digits, "0000000000") == 0)
        return refuse(fault, "is all zeros");
    if (has_digits(digits, 10)) {
        if (digits[9] != check_digit_modulo_11(digits, 9))
            return refuse(fault, "has a wrong check digit");
        char *converted = arena_printf(arena, "978%s", digits);
        converted[12] = check_digit_ean(converted);
        return converted;
    }
    if (!has_digits(digits, 13))
        return refuse(fault, "does not have 13 or 10 digits");
    if (!g_str_has_prefix(digits, "978") && !g_str_has_prefix(digits, "979"))
        return refuse(fault, "does not start with 978 or 979");
    return digits[12] == check_digit_ean(digits) ? digits : refuse(fault, "has a wrong check digit");
}

const char *issn_parse(Arena *arena, const char *text, const char **fault)
{
    static const char *const labels[] = {"urn:", "e-issn", "eissn", "issn-l", "issn", NULL};
    const char *digits = digits_of(arena, text, labels);
    if (!has_digits(digits, 8))
        return refuse(fault, "does not have 8 digits");
    if (g_str_equal(digits, "00000000"))
        return refuse(fault, "is all zeros");
    if (digits[7] != check_digit_modulo_11(digits, 7))
        return refuse(fault, "has a wrong check digit");
    return arena_printf(arena, "%.4s-%s", digits, digits + 4);
}

const char *isni_parse(Arena *arena, const char *text, const char **fault)
{
    static const char *const labels[] = {"https://", "http://", "www.", "orcid.org/", "isni.org/",
                                         "isni/",    "orcid",   "isni", NULL};
    const char *digits = digits_of(arena, text, labels);
    if (!has_digits(digits, 16))
        return refuse(fault, "does not have 16 digits");
    size_t sum = 0;
    for (size_t i = 0; i < 15; i++)
        sum = (sum + (size_t)(digits[i] - '0')) * 2;
    return digits[15] == "0123456789X"[(12 - sum % 11) % 11] ? digits : refuse(fault, "has a wrong check digit");
}

const char *orcid_parse(Arena *arena, const char *text, const char **fault)
{
    const char *digits = isni_parse(arena, text, fault);
    return digits ? arena_printf(arena, "%.4s-%.4s-%.4s-%s", digits, digits + 4, digits + 8, digits + 12) : NULL;
}

const char *url_parse(G_GNUC_UNUSED Arena *arena, const char *text, const char **fault)
{
    return skip_prefix(text, "http:") != text || skip_prefix(text, "https:") != text
               ? text
               : refuse(fault, "is not an address that starts with http:// or https://");
}

/* Without the address's query and fragment. A last "#" stays: it is the check character of many a SICI. */
static const char *doi_in_path(Arena *arena, const char *path)
{
    size_t length = strcspn(path, "?#");
    if (!g_str_equal(path + length, "#"))
        path = arena_strndup(arena, path, length);
    const char *unescaped = text_line(arena, arena_take(arena, g_uri_unescape_string(path, NULL)));
    return unescaped ? unescaped : path;
}

static bool has_second_doi(const char *doi)
{
    return strpbrk(doi, ";,| ") &&
           g_regex_match_simple("[;,| ](doi:|https?://[a-z.]*doi\\.org/)?10\\.\\d{4,}/", doi, G_REGEX_CASELESS, 0);
}

const char *doi_parse(Arena *arena, const char *text, const char **fault)
{
    static const char *const resolver[] = {"https://", "http://", "dx.", "www.", "doi.org/", NULL};
    const char *doi = text_line(arena, text);
    if (!doi)
        return refuse(fault, "is empty");
    doi = skip_prefix(skip_prefix(doi, "info:doi/"), "doi:");
    doi = skip_prefix(skip_prefix(doi, "doi "), " ");
    const char *address = doi;
    for (const char *const *part = resolver; *part; part++)
        doi = skip_prefix(doi, *part);
    if (doi != address)
        doi = doi_in_path(arena, doi);

    size_t registrant = g_str_has_prefix(doi, "10.") ? strspn(doi + 3, "0123456789.") : 0;
    if (registrant == 0 || doi[3 + registrant] != '/' || doi[4 + registrant] == '\0')
        return refuse(fault, "is not of the form 10.1234/suffix");
    if (has_second_doi(doi))
        return refuse(fault, "is more than one DOI");
    if (strchr(doi, ' '))
        return refuse(fault, "has a space in it");
    return strlen(doi) <= LONGEST_DOI ? doi : refuse(fault, "is longer than 500 characters");
}

static const char *doubt_about(const char *doi)
{
    if (strchr(".,;:", doi[strlen(doi) - 1]))
        return "ends with a punctuation mark";
    for (const char *at = doi; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (c != '-' && is_dash(c))
            return "has a typographic dash where a hyphen is usual";
    }
    return NULL;
}

bool identifier_is_doi(const char *identifier)
{
    return g_str_has_prefix(identifier, "10.");
}

char *doi_key(const char *doi)
{
    return g_ascii_strdown(doi, -1);
}

bool doi_equal(const char *a, const char *b)
{
    return a && b && g_ascii_strcasecmp(a, b) == 0;
}

void doi_warn_if_doubtful(const char *doi, Place place, Problems *problems)
{
    const char *doubt = doi ? doubt_about(doi) : NULL;
    if (!doubt)
        return;
    problems_warning(problems, PROBLEM_INVALID_VALUE, place, "The DOI \"%s\" %s, and is kept as written.", doi, doubt);
    problems_hint(problems, "Compare it with the registered DOI: one copied from running text often differs.");
}
