#include "intake/xml/clean_text.h"

#include "base/controls.h"
#include "base/text.h"

#include <string.h>

enum {
    FIRST_BYTE_OF_A_MARK = 0xCC, /* text without such bytes is in NFC already */
};

static bool is_xml_character(gunichar c)
{
    return c >= ' ' ? c != 0xFFFE && c != 0xFFFF : c == '\t' || c == '\n' || c == '\r';
}

const char *xml_clean_text(Arena *arena, const char *text, const char *field, Place place, Problems *problems)
{
    const char *at = text;
    while ((guchar)*at >= ' ' && (guchar)*at < FIRST_BYTE_OF_A_MARK && !c1_at(at))
        at++;
    if (*at == '\0')
        return text;

    gunichar misread = 0;
    g_autofree char *interpreted = controls_interpret(text, &misread);
    text = interpreted ? interpreted : text;
    if (misread) {
        problems_warning(problems, PROBLEM_ENCODING_REPAIRED, place,
                         "Field %s has the control character U+%04X, which was read as in Windows-1252.", field,
                         misread);
        problems_hint(problems, "Check the field's text in the preview.");
    }

    char *kept = arena_alloc(arena, strlen(text) + 1);
    char *out = kept;
    gunichar dropped = 0;
    for (at = text; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (is_xml_character(c))
            out += g_unichar_to_utf8(c, out);
        else if (c == '\v' || c == '\f')
            *out++ = '\n';
        else
            dropped = c;
    }
    if (dropped) {
        problems_warning(problems, PROBLEM_ENCODING_REPAIRED, place,
                         "Field %s has the control character U+%04X, which XML cannot hold. It was left out.", field,
                         dropped);
        problems_hint(problems, "Check the field's text in the preview.");
    }
    return arena_take(arena, text_nfc(kept));
}
