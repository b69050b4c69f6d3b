#include "exports/marc/fields.h"

#include "formats/xml/xml_out.h"

#include <string.h>

enum {
    FIELD_OVERHEAD = 3,    /* two indicators and the terminator */
    SUBFIELD_OVERHEAD = 2, /* the delimiter and the code */
    LONGEST_NOTE = LONGEST_FIELD - FIELD_OVERHEAD - SUBFIELD_OVERHEAD,
    LONGEST_WORD = 100,
};

static MarcField *add_field(MarcDraft *draft, const char *tag)
{
    draft->field = ARENA_NEW(draft->arena, MarcField);
    g_strlcpy(draft->field->tag, tag, sizeof draft->field->tag);
    list_append(draft->arena, &draft->record.fields, draft->field);
    return draft->field;
}

void draft_control_field(MarcDraft *draft, const char *tag, const char *text)
{
    add_field(draft, tag)->text = text;
}

void draft_field(MarcDraft *draft, const char *tag, const char *indicators)
{
    memcpy(add_field(draft, tag)->indicators, indicators, sizeof draft->field->indicators);
}

static void end_with(MarcDraft *draft, const char *mark)
{
    const List *subfields = &draft->field->subfields;
    MarcSubfield *last = subfields->count > 0 ? subfields->items[subfields->count - 1] : NULL;
    if (last && !g_str_has_suffix(last->text, mark))
        last->text = arena_printf(draft->arena, "%s%s", last->text, mark);
}

void draft_subfield(MarcDraft *draft, const char *mark, char code, const char *text)
{
    if (!text)
        return;
    end_with(draft, mark);
    char *clean = xml_out_clean(text);
    MarcSubfield *subfield = ARENA_NEW(draft->arena, MarcSubfield);
    *subfield =
        (MarcSubfield){code, g_strdelimit(arena_take(draft->arena, clean ? clean : g_strdup(text)), "\t\n", ' ')};
    list_append(draft->arena, &draft->field->subfields, subfield);
}

void draft_full_stop(MarcDraft *draft)
{
    end_with(draft, ".");
}

/* After a space if there is one near the limit, and else between two characters. The pieces add up to the text. */
static size_t first_piece(const char *text)
{
    if (strnlen(text, LONGEST_NOTE + 1) <= LONGEST_NOTE)
        return strlen(text);
    const char *space = memrchr(text + LONGEST_NOTE - LONGEST_WORD, ' ', LONGEST_WORD);
    return (size_t)((space ? space + 1 : g_utf8_find_prev_char(text, text + LONGEST_NOTE + 1)) - text);
}

void draft_long_note(MarcDraft *draft, const char *tag, const char *indicators, const char *continued, const char *text)
{
    for (size_t length = 0; text && *text; text += length, indicators = continued) {
        length = first_piece(text);
        draft_field(draft, tag, indicators);
        draft_subfield(draft, "", 'a', arena_strndup(draft->arena, text, length));
    }
}

size_t field_length(const MarcField *field)
{
    size_t length = field->text ? strlen(field->text) + 1 : FIELD_OVERHEAD;
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        length += SUBFIELD_OVERHEAD + strlen(subfield->text);
    return length;
}

/* An article that ends in an apostrophe or a hyphen is joined to its word. */
static const struct {
    const char *language;
    const char *articles[14];
} languages[] = {
    {"en", {"a ", "an "}},
    {"fr", {"le ", "la ", "les ", "l'", "un ", "une "}},
    {"de", {"der ", "die ", "das ", "ein ", "eine "}},
    {"es", {"el ", "la ", "los ", "las ", "lo ", "un ", "una "}},
    {"it", {"il ", "lo ", "la ", "l'", "i ", "gli ", "le ", "un ", "un'", "uno ", "una "}},
    {"pt", {"o ", "a ", "os ", "as ", "um ", "uma "}},
    {"ca", {"el ", "la ", "els ", "les ", "l'", "un ", "una "}},
    {"nl", {"de ", "het ", "een "}},
    {"sv", {"den ", "det ", "de ", "en ", "ett "}},
    {"da", {"den ", "det ", "de ", "en ", "et "}},
    {"no", {"den ", "det ", "de ", "en ", "ei ", "et "}},
    {"nb", {"den ", "det ", "de ", "en ", "ei ", "et "}},
    {"hu", {"a ", "az ", "egy "}},
    {"ar", {"al-"}},
    {"und", {"a ", "an ", "le ", "les ", "l'", "der ", "das "}},
    {NULL, {"the "}}, /* which is no other word in any of them */
};

static const char *after_marks(const char *text)
{
    while (*text &&
           g_utf8_strchr(" -.'\"([\u2018\u2019\u201C\u201E\u00AB\u00BF\u00A1\u2026", -1, g_utf8_get_char(text)))
        text = g_utf8_next_char(text);
    return text;
}

/* Where the text goes on after the article, or NULL if it does not start with that. */
static const char *after_article(const char *text, const char *article)
{
    size_t letters = strlen(article) - 1;
    if (g_ascii_strncasecmp(text, article, letters) != 0)
        return NULL;
    bool has_end =
        text[letters] == article[letters] || (article[letters] == '\'' && g_str_has_prefix(text + letters, "\u2019"));
    return has_end ? after_marks(text + letters) : NULL;
}

char non_filing_count(const char *title, const char *language)
{
    for (size_t i = 0; i < G_N_ELEMENTS(languages); i++) {
        if (languages[i].language && g_strcmp0(languages[i].language, language) != 0)
            continue;
        for (const char *const *article = languages[i].articles; *article; article++) {
            const char *rest = after_article(after_marks(title), *article);
            if (rest && *rest && g_utf8_pointer_to_offset(title, rest) <= 9)
                return (char)('0' + g_utf8_pointer_to_offset(title, rest));
        }
    }
    return '0';
}
