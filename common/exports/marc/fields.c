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
    if (!last || g_str_has_suffix(last->text, mark))
        return;
    /* A title may end with the colon already, and lack only the space before it. */
    size_t length = strlen(last->text) - (*mark == ' ' && g_str_has_suffix(last->text, mark + 1));
    last->text = arena_printf(draft->arena, "%.*s%s", (int)length, last->text, mark);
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
