#include "loaders/metadata/marc.h"

#include <string.h>

/* Keeps the XML well formed; the schema refuses a question mark in a tag, an indicator or the leader. */
static char printable(char c)
{
    return g_ascii_isprint(c) ? c : '?';
}

static MarcField *add_field(Draft *draft, MarcRecord *record, const char *tag)
{
    MarcField *field = ARENA_NEW(draft->arena, MarcField);
    for (size_t i = 0; i < 3; i++)
        field->tag[i] = printable(tag[i]);
    list_append(draft->arena, &record->fields, field);
    return field;
}

MarcField *marc_add_control_field(Draft *draft, MarcRecord *record, const char *tag, const char *text)
{
    MarcField *field = add_field(draft, record, tag);
    field->text = draft_clean(draft, text, field->tag);
    return field;
}

MarcField *marc_add_data_field(Draft *draft, MarcRecord *record, const char *tag, char first, char second)
{
    MarcField *field = add_field(draft, record, tag);
    field->indicators[0] = printable(first);
    field->indicators[1] = printable(second);
    return field;
}

void marc_add_subfield(Draft *draft, MarcField *field, char code, const char *text)
{
    if (!g_ascii_isprint(code))
        problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place,
                       "Field %s has a subfield whose code is no plain letter or digit.", field->tag);
    MarcSubfield *subfield = ARENA_NEW(draft->arena, MarcSubfield);
    subfield->code = printable(code);
    subfield->text = draft_clean(draft, text, field->tag);
    list_append(draft->arena, &field->subfields, subfield);
}

bool marc_is_control_tag(const char *tag)
{
    return tag[0] == '0' && tag[1] == '0';
}

bool marc_has_tag(const MarcField *field, const char *tag)
{
    return memcmp(field->tag, tag, 3) == 0;
}

const MarcField *marc_field(const MarcRecord *record, const char *tag)
{
    LIST_EACH (const MarcField, field, &record->fields)
        if (marc_has_tag(field, tag))
            return field;
    return NULL;
}

const char *marc_subfield(const MarcField *field, char code)
{
    if (!field)
        return NULL;
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        if (subfield->code == code)
            return subfield->text;
    return NULL;
}

/* What describes the ISO 2709 layout means nothing in XML, so it is put right rather than held against the record. */
static void write_leader(Draft *draft, const char *given)
{
    static const char layout[] = "00000.....2200000...4500";
    char *leader = arena_strdup(draft->arena, given);
    bool whole = strlen(leader) == MARC_LEADER_LENGTH;
    bool mended = false;
    for (size_t i = 0; leader[i]; i++) {
        char c = strchr("^#\\", leader[i]) ? ' ' : printable(leader[i]);
        bool is_length = whole && i < 20 && layout[i] == '0';
        if (is_length && !g_ascii_isdigit(c) && c != ' ')
            c = '0';
        else if (whole && !is_length && layout[i] != '.')
            c = layout[i];
        mended |= whole && !is_length && i != 9 && c != leader[i] && c != '?' && leader[i] != ' ';
        leader[i] = (char)(whole && i == 9 ? 'a' : c);
    }
    if (mended)
        problems_warning(draft->problems, PROBLEM_RECORD_REPAIRED, draft->place,
                         "The leader does not follow MARC 21. It was mended to \"%s\".", leader);
    DRAFT_WRITE(draft, "<leader>");
    draft_write_text(draft, leader);
    DRAFT_WRITE(draft, "</leader>\n");
}

static void write_character(Draft *draft, char c)
{
    if (c == ' ' || g_ascii_isalnum(c))
        g_string_append_c(draft->xml, c);
    else
        draft_write_text(draft, (char[]){c, '\0'});
}

static void write_control_field(Draft *draft, const MarcField *field)
{
    DRAFT_WRITE(draft, "<controlfield tag=\"");
    draft_write_text(draft, field->tag);
    DRAFT_WRITE(draft, "\">");
    draft_write_text(draft, field->text);
    DRAFT_WRITE(draft, "</controlfield>\n");
}

static void write_data_field(Draft *draft, const MarcField *field)
{
    DRAFT_WRITE(draft, "<datafield tag=\"");
    draft_write_text(draft, field->tag);
    DRAFT_WRITE(draft, "\" ind1=\"");
    write_character(draft, field->indicators[0]);
    DRAFT_WRITE(draft, "\" ind2=\"");
    write_character(draft, field->indicators[1]);
    DRAFT_WRITE(draft, "\">");
    LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
        DRAFT_WRITE(draft, "<subfield code=\"");
        write_character(draft, subfield->code);
        DRAFT_WRITE(draft, "\">");
        draft_write_text(draft, subfield->text);
        DRAFT_WRITE(draft, "</subfield>");
    }
    DRAFT_WRITE(draft, "</datafield>\n");
}

void marc_write_xml(Draft *draft, const MarcRecord *record)
{
    DRAFT_WRITE(draft, "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n<record>\n");
    if (record->leader)
        write_leader(draft, record->leader);
    else
        problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place, "The record has no leader.");
    LIST_EACH (const MarcField, field, &record->fields)
        if (field->text)
            write_control_field(draft, field);
    LIST_EACH (const MarcField, field, &record->fields)
        if (!field->text)
            write_data_field(draft, field);
    DRAFT_WRITE(draft, "</record>\n</collection>\n");
}
