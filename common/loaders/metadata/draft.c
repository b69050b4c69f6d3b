#include "loaders/metadata/draft.h"

#include "base/text.h"
#include "loaders/metadata/languages.h"

#include <string.h>

enum {
    QUOTED_CHARACTERS = 80,
    FIRST_BYTE_OF_A_MARK = 0xCC, /* text without such bytes is in NFC already */
};

static void add_date(Draft *draft, const char *text, DateHabit habit)
{
    Period period = period_read(text, habit);
    draft->cmr.published = period_join(draft->cmr.published, period);
    if (period.first)
        return;
    g_autofree char *quoted = text_excerpt(text, QUOTED_CHARACTERS);
    problems_warning(draft->problems, PROBLEM_INVALID_VALUE, draft->place,
                     "The date \"%s\" cannot be read, so a search by date will not use it.", quoted);
    problems_hint(draft->problems, "Write it as 1838, 1838-05-24, [183-?] or [between 1838 and 1842].");
}

static void add_languages(Draft *draft, const char *text)
{
    if (languages_read(draft->arena, text, &draft->cmr.texts[CMR_LANGUAGE]))
        return;
    g_autofree char *quoted = text_excerpt(text, QUOTED_CHARACTERS);
    problems_warning(draft->problems, PROBLEM_INVALID_VALUE, draft->place,
                     "The language \"%s\" is not understood in full, so a search by language may miss the record.",
                     quoted);
    problems_hint(draft->problems, "Use ISO 639 codes, such as eng and fre.");
}

void draft_add(Draft *draft, CmrKey key, const char *text, DateHabit habit)
{
    const char *line = text_line(draft->arena, text);
    if (!line || key == CMR_NOWHERE)
        return;
    if (key == CMR_DATE)
        add_date(draft, text, habit); /* white space matters in "[190  and 1911]" */
    else if (key == CMR_LANGUAGE)
        add_languages(draft, line);
    else
        list_append(draft->arena, &draft->cmr.texts[key], line);
}

static bool is_xml_character(gunichar c)
{
    return c >= ' ' ? c != 0xFFFE && c != 0xFFFF : c == '\t' || c == '\n' || c == '\r';
}

const char *draft_clean(Draft *draft, const char *text, const char *field)
{
    const char *at = text;
    while ((guchar)*at >= ' ' && (guchar)*at < FIRST_BYTE_OF_A_MARK)
        at++;
    if (*at == '\0')
        return text;

    char *kept = arena_alloc(draft->arena, strlen(text) + 1);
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
        problems_warning(draft->problems, PROBLEM_ENCODING_REPAIRED, draft->place,
                         "Field %s has the control character U+%04X, which XML cannot hold. It was left out.", field,
                         dropped);
        problems_hint(draft->problems, "Check the field's text in the preview.");
    }
    return arena_take(draft->arena, text_nfc(kept));
}

void draft_write_text(Draft *draft, const char *text)
{
    static const char special[] = "&<>\"\n\r";
    static const char *const escapes[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#10;", "&#13;"};
    while (*text) {
        size_t plain = strcspn(text, special);
        g_string_append_len(draft->xml, text, (gssize)plain);
        text += plain;
        if (*text)
            g_string_append(draft->xml, escapes[strchr(special, *text++) - special]);
    }
}
