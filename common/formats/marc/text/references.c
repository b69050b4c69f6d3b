#include "formats/marc/text/references.h"

#include <string.h>

enum {
    MOST_DIGITS = 7
};

/* The character that "#x025B;" or "#603;" stands for, or 0. */
static gunichar read_reference(const char *at)
{
    if (*at != '#')
        return 0;
    bool hexadecimal = g_ascii_tolower(at[1]) == 'x';
    const char *number = at + 1 + hexadecimal;
    size_t digits = strspn(number, hexadecimal ? "0123456789abcdefABCDEF" : "0123456789");
    if (digits < 2 || digits > MOST_DIGITS || number[digits] != ';')
        return 0;
    gunichar c = (gunichar)g_ascii_strtoull(number, NULL, hexadecimal ? 16 : 10);
    return g_unichar_validate(c) ? c : 0;
}

/* An accent comes before its letter in MARC-8, so a converter has moved that of a reference to behind its "&". */
const char *references_expand(Arena *arena, const char *text)
{
    if (!strchr(text, '&') || !strchr(text, '#'))
        return text;
    char *expanded = arena_alloc(arena, strlen(text) + 1);
    for (char *out = expanded; *text;) {
        const char *accents = text + 1;
        const char *rest = accents;
        while (*text == '&' && g_unichar_ismark(g_utf8_get_char(rest)))
            rest = g_utf8_next_char(rest);
        gunichar c = *text == '&' ? read_reference(rest) : 0;
        if (!c) {
            *out++ = *text++;
            continue;
        }
        out += g_unichar_to_utf8(c, out);
        out = mempcpy(out, accents, (size_t)(rest - accents));
        text = strchr(rest, ';') + 1;
    }
    return expanded;
}
