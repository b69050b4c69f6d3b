#include "formats/marc/xml_writer.h"

#include "formats/xml/xml_out.h"

#include <string.h>

enum {
    TYPE_OF_RECORD = 6 /* the one position that may not be blank */
};

/* What describes the ISO 2709 layout means nothing in XML, so it is put right rather than held against the record. */
static void write_leader(const MarcContext *context, XmlOut *out, const char *given)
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
    xml_out_element(out, "leader", leader);
    xml_out_raw(out, "\n");
}

static void write_field(XmlOut *out, const MarcField *field)
{
    xml_out_open(out, field->text ? "controlfield" : "datafield");
    xml_out_attribute(out, "tag", field->tag);
    if (!field->text) {
        xml_out_attribute(out, "ind1", (char[]){field->indicators[0], '\0'});
        xml_out_attribute(out, "ind2", (char[]){field->indicators[1], '\0'});
    }
    LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
        xml_out_open(out, "subfield");
        xml_out_attribute(out, "code", (char[]){subfield->code, '\0'});
        xml_out_close_with_line(out, subfield->text);
    }
    xml_out_close_with_line(out, field->text ? field->text : "");
    xml_out_raw(out, "\n");
}

void marc_write_xml(const MarcContext *context, const MarcRecord *record, GString *xml)
{
    g_autoptr(XmlOut) out = xml_out_new_verbatim(xml);
    xml_out_raw(out, "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n<record>\n");
    if (record->leader)
        write_leader(context, out, record->leader);
    else
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place, "The record has no leader.");
    for (int of_data = 0; of_data <= 1; of_data++)
        LIST_EACH (const MarcField, field, &record->fields)
            if ((field->text == NULL) == of_data)
                write_field(out, field);
    xml_out_raw(out, "</record>\n</collection>\n");
}
