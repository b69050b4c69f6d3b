/* MARCXML, with any prefix or none, bare or inside a wrapper such as an OAI-PMH or SRU response. */
#include "intake/xml.h"
#include "loaders/metadata/marc_readers.h"

#include <string.h>

typedef struct {
    Reading *reading;
    MarcTaker taker;
} Visit;

/* As it stands: a blank is a value here. */
static const char *attribute(Draft *draft, const xmlNode *element, const char *name)
{
    xmlChar *value = xmlGetProp(element, (const xmlChar *)name);
    const char *copy = arena_strdup(draft->arena, value ? (const char *)value : "");
    xmlFree(value);
    return copy;
}

static Place place_of(const Draft *draft, const xmlNode *element)
{
    Place place = draft->place;
    place.line = xml_line(element);
    return place;
}

/* An attribute that must have `length` characters; blanks if it has not. */
static const char *sized_attribute(Draft *draft, const xmlNode *element, const char *name, size_t length)
{
    const char *value = attribute(draft, element, name);
    if (strlen(value) == length)
        return value;
    if (*value || !g_str_has_prefix(name, "ind"))
        problems_error(draft->problems, PROBLEM_INVALID_RECORD, place_of(draft, element),
                       "The %s of a %s is \"%s\", but must be %s.", name, (const char *)element->name, value,
                       length == 1 ? "one letter or digit" : "three digits");
    return "   ";
}

static void refuse_element(Draft *draft, const xmlNode *element)
{
    problems_error(draft->problems, PROBLEM_INVALID_RECORD, place_of(draft, element),
                   "MARCXML has no element <%s> in <%s>.", (const char *)element->name,
                   (const char *)element->parent->name);
}

static void refuse_loose_text(Draft *draft, const xmlNode *element)
{
    for (const xmlNode *child = element->children; child; child = child->next)
        if ((child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE) && !xmlIsBlankNode(child)) {
            problems_error(draft->problems, PROBLEM_INVALID_RECORD, place_of(draft, element),
                           "A <%s> has text that is in no subfield.", (const char *)element->name);
            return;
        }
}

static void read_data_field(Draft *draft, MarcRecord *record, const xmlNode *element)
{
    const char *tag = sized_attribute(draft, element, "tag", 3);
    char first = *sized_attribute(draft, element, "ind1", 1);
    MarcField *field = marc_add_data_field(draft, record, tag, first, *sized_attribute(draft, element, "ind2", 1));
    refuse_loose_text(draft, element);
    XML_EACH_ELEMENT (child, element) {
        if (xml_is(child, "subfield"))
            marc_add_subfield(draft, field, *sized_attribute(draft, child, "code", 1), xml_text(draft->arena, child));
        else
            refuse_element(draft, child);
    }
}

static void read_record(Draft *draft, MarcRecord *record, const xmlNode *element)
{
    refuse_loose_text(draft, element);
    XML_EACH_ELEMENT (child, element) {
        if (xml_is(child, "datafield"))
            read_data_field(draft, record, child);
        else if (xml_is(child, "controlfield"))
            marc_add_control_field(draft, record, sized_attribute(draft, child, "tag", 3),
                                   xml_text(draft->arena, child));
        else if (xml_is(child, "leader") && !record->leader)
            record->leader = xml_text(draft->arena, child);
        else
            refuse_element(draft, child);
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
    const Visit *visit = data;
    Draft *draft = &visit->reading->draft;
    g_autoptr(Arena) arena = arena_new();
    List found = {0};
    find_records(arena, element, &found);
    if (found.count == 0) {
        draft->place.line = xml_line(element);
        problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place, "The record has no MARC fields.");
        return visit->taker.take(visit->reading, &(MarcRecord){0}, visit->taker.data, error);
    }
    LIST_EACH (const xmlNode, one, &found) {
        MarcRecord record = {0};
        draft->place.line = xml_line(one);
        read_record(draft, &record, one);
        if (record.fields.count == 0)
            problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place, "The record has no fields.");
        if (!visit->taker.take(visit->reading, &record, visit->taker.data, error))
            return false;
    }
    return true;
}

bool marcxml_read(Reading *reading, MarcTaker taker, GError **error)
{
    return xml_read_each(reading->input, "record", visit_record, &(Visit){reading, taker}, reading->limits,
                         reading->problems, error);
}
