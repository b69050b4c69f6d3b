#include "formats/marc/xml_writer.h"

#include "intake/xml/escape.h"

#include <string.h>

enum {
    TYPE_OF_RECORD = 6 /* the one position that may not be blank */
};

/* What describes the ISO 2709 layout means nothing in XML, so it is put right rather than held against the record. */
static void write_leader(const MarcContext *context, GString *xml, const char *given)
{
    static const char layout[] = "00000.....2200000...4500";
    GString *plain = g_string_new(given);
    g_string_replace(plain, "\u00A0", "#", 0);
    char *leader = arena_take(context->arena, g_string_free(plain, false));
    bool whole = strlen(leader) == MARC_LEADER_LENGTH;
    bool repaired = false;
    for (size_t i = 0; leader[i]; i++) {
        char c = marc_printable(leader[i]);
        if (strchr(MARC_MARKS_FOR_BLANK, c))
            c = i == TYPE_OF_RECORD ? 'a' : ' ';
        bool is_length = whole && i < 20 && layout[i] == '0';
        if (is_length && !g_ascii_isdigit(c) && c != ' ')
            c = '0';
        else if (whole && !is_length && layout[i] != '.')
            c = layout[i];
        repaired |= whole && !is_length && i != 9 && c != leader[i] && c != '?' && leader[i] != ' ';
        leader[i] = (char)(whole && i == 9 ? 'a' : c);
    }
    if (repaired)
        problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, context->place,
                         "The leader does not follow MARC 21. It was corrected to \"%s\".", leader);
    XML_APPEND(xml, "<leader>");
    xml_append_text(xml, leader);
    XML_APPEND(xml, "</leader>\n");
}

static void write_character(GString *xml, char c)
{
    if (c == ' ' || g_ascii_isalnum(c))
        g_string_append_c(xml, c);
    else
        xml_append_text(xml, (char[]){c, '\0'});
}

static void write_control_field(GString *xml, const MarcField *field)
{
    XML_APPEND(xml, "<controlfield tag=\"");
    xml_append_text(xml, field->tag);
    XML_APPEND(xml, "\">");
    xml_append_text(xml, field->text);
    XML_APPEND(xml, "</controlfield>\n");
}

static void write_data_field(GString *xml, const MarcField *field)
{
    XML_APPEND(xml, "<datafield tag=\"");
    xml_append_text(xml, field->tag);
    XML_APPEND(xml, "\" ind1=\"");
    write_character(xml, field->indicators[0]);
    XML_APPEND(xml, "\" ind2=\"");
    write_character(xml, field->indicators[1]);
    XML_APPEND(xml, "\">");
    LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
        XML_APPEND(xml, "<subfield code=\"");
        write_character(xml, subfield->code);
        XML_APPEND(xml, "\">");
        xml_append_text(xml, subfield->text);
        XML_APPEND(xml, "</subfield>");
    }
    XML_APPEND(xml, "</datafield>\n");
}

void marc_write_xml(const MarcContext *context, const MarcRecord *record, GString *xml)
{
    XML_APPEND(xml, "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n<record>\n");
    if (record->leader)
        write_leader(context, xml, record->leader);
    else
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place, "The record has no leader.");
    LIST_EACH (const MarcField, field, &record->fields)
        if (field->text)
            write_control_field(xml, field);
    LIST_EACH (const MarcField, field, &record->fields)
        if (!field->text)
            write_data_field(xml, field);
    XML_APPEND(xml, "</record>\n</collection>\n");
}
