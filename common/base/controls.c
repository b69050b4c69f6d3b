#include "base/controls.h"

#include <string.h>

gunichar windows_1252_character(guchar byte)
{
    static const guint16 from_0x80[32] = {
        0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178,
    };
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/* "[K" and "(B" are what grep and tput write beside a colour. */
int colour_code_length(const char *after_escape)
{
    const char *at = after_escape;
    if (*at != '[' && *at != '(')
        return *at ? 0 : -1;
    const char *endings = *at++ == '[' ? "mK" : "B";
    while (*endings == 'm' && (g_ascii_isdigit(*at) || *at == ';' || *at == ':'))
        at++;
    if (at - after_escape >= LONGEST_COLOUR_CODE)
        return 0;
    return !*at ? -1 : strchr(endings, *at) ? (int)(at + 1 - after_escape) : 0;
}

/* Where a pair of non-sorting marks that opens at `at` closes, or NULL. MARC 21 and UNIMARC each have a pair. */
static const char *closing_mark(const char *at)
{
    gunichar closing = c1_at(at) == 0x98 ? 0x9C : c1_at(at) == 0x88 ? 0x89 : 0;
    if (!closing)
        return NULL;
    for (at += 2; *at && !c1_at(at);)
        at++;
    return c1_at(at) == closing ? at : NULL;
}

char *controls_interpret(const char *text, gunichar *first)
{
    GString *result = NULL;
    const char *copied = text;
    gunichar replaced = 0;
    for (const char *at = text; (at = strpbrk(at, "\x1B\xC2"));) {
        const char *closing = closing_mark(at);
        int code = *at == ESCAPE ? colour_code_length(at + 1) : 0;
        gunichar meant = closing ? 0 : windows_1252_character((guchar)c1_at(at));
        if (code <= 0 && !meant) {
            at = closing ? closing + 2 : at + 1;
            continue;
        }
        result = g_string_append_len(result ? result : g_string_new(NULL), copied, at - copied);
        g_string_append_unichar(result, meant ? meant : ESCAPE);
        replaced = replaced ? replaced : c1_at(at);
        copied = at += meant ? 2 : 1 + code;
    }
    if (first)
        *first = replaced;
    return result ? g_string_free(g_string_append(result, copied), false) : NULL;
}
