/* MARCXML, with any prefix or none, bare or inside a wrapper such as an OAI-PMH or SRU response. */
#include "formats/marc/readers.h"
#include "intake/xml/xml.h"

#include <string.h>

/* As it stands: a blank is a value here. */
static const char *attribute(MarcContext *context, const xmlNode *element, const char *name)
{
    xmlChar *value = xmlGetProp(element, (const xmlChar *)name);
    const char *copy = arena_strdup(context->arena, value ? (const char *)value : "");
    xmlFree(value);
    return copy;
}

static Place place_of(const MarcContext *context, const xmlNode *element)
{
    Place place = context->place;
    place.line = xml_line(element);
    return place;
}

/* An attribute that must have `length` characters; blanks if it has not. */
static const char *sized_attribute(MarcContext *context, const xmlNode *element, const char *name, size_t length)
{
    const char *value = attribute(context, element, name);
    if (strlen(value) == length)
        return value;
    if (*value || !g_str_has_prefix(name, "ind"))
        problems_error(context->problems, PROBLEM_INVALID_RECORD, place_of(context, element),
                       "The %s of a %s is \"%s\", but must be %s.", name, (const char *)element->name, value,
                       length == 1 ? "one letter or digit" : "three digits");
    return "   ";
}

static void refuse_element(MarcContext *context, const xmlNode *element)
{
    problems_error(context->problems, PROBLEM_INVALID_RECORD, place_of(context, element),
                   "MARCXML has no element <%s> in <%s>.", (const char *)element->name,
                   (const char *)element->parent->name);
}

static void refuse_loose_text(MarcContext *context, const xmlNode *element)
{
    for (const xmlNode *child = element->children; child; child = child->next)
        if ((child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE) && !xmlIsBlankNode(child)) {
            problems_error(context->problems, PROBLEM_INVALID_RECORD, place_of(context, element),
                           "A <%s> has text that is in no subfield.", (const char *)element->name);
            return;
        }
}

static void read_data_field(MarcContext *context, MarcRecord *record, const xmlNode *element)
{
    const char *tag = sized_attribute(context, element, "tag", 3);
    char first = *sized_attribute(context, element, "ind1", 1);
    MarcField *field = marc_add_data_field(context, record, tag, first, *sized_attribute(context, element, "ind2", 1));
    refuse_loose_text(context, element);
    XML_EACH_ELEMENT (child, element) {
        if (xml_is(child, "subfield"))
            marc_add_subfield(context, field, *sized_attribute(context, child, "code", 1),
                              xml_text(context->arena, child));
        else
            refuse_element(context, child);
    }
}

static void read_record(MarcContext *context, MarcRecord *record, const xmlNode *element)
{
    refuse_loose_text(context, element);
    XML_EACH_ELEMENT (child, element) {
        if (xml_is(child, "datafield"))
            read_data_field(context, record, child);
        else if (xml_is(child, "controlfield"))
            marc_add_control_field(context, record, sized_attribute(context, child, "tag", 3),
                                   xml_text(context->arena, child));
        else if (xml_is(child, "leader") && !record->leader)
            record->leader = xml_text(context->arena, child);
        else
            refuse_element(context, child);
    }
}

/* Finds the MARC records at or below `element`: wrappers call their own entries "record" too. */
// NOLINTNEXTLINE(misc-no-recursion): the XML reader bounds the depth
static void find_records(Arena *arena, const xmlNode *element, List *records)
{
    if (xml_child(element, "leader") || xml_child(element, "datafield") || xml_child(element, "controlfield")) {
        list_append(arena, records, element);
        return;
    }
    XML_EACH_ELEMENT (child, element)
        find_records(arena, child, records);
}

static bool visit_record(const xmlNode *element, void *data, GError **error)
{
    MarcReader *reader = data;
    MarcContext *context = &reader->context;
    g_autoptr(Arena) arena = arena_new();
    List found = {0};
    find_records(arena, element, &found);
    if (found.count == 0) {
        context->place.line = xml_line(element);
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place, "The record has no MARC fields.");
        return reader->take(reader, &(MarcRecord){0}, error);
    }
    LIST_EACH (const xmlNode, one, &found) {
        MarcRecord record = {0};
        context->place.line = xml_line(one);
        read_record(context, &record, one);
        if (record.fields.count == 0)
            problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place, "The record has no fields.");
        if (!reader->take(reader, &record, error))
            return false;
    }
    return true;
}

bool marcxml_read(MarcReader *reader, GError **error)
{
    return xml_read_each(reader->input, "record", visit_record, reader, reader->limits, reader->problems, error);
}
