/* MARCXML, with any prefix or none, bare or inside a wrapper such as an OAI-PMH or SRU response. */
#include "base/text.h"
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

/* A record that came as text inside another has that one's line, and its document is marked so. */
static Place place_of(const MarcContext *context, const xmlNode *element)
{
    Place place = context->place;
    place.line = element->doc->_private ? place.line : xml_line(element);
    return place;
}

/* An attribute that must have `length` characters; blanks if it has not. */
static const char *sized_attribute(MarcContext *context, const xmlNode *element, const char *name, size_t length)
{
    const char *value = attribute(context, element, name);
    if (strlen(value) == length)
        return value;
    if (g_str_has_prefix(name, "ind") && *value && !text_line(context->arena, value))
        return "#";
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

static bool holds_fields(const xmlNode *element)
{
    return xml_child(element, "leader") || xml_child(element, "datafield") || xml_child(element, "controlfield");
}

static bool take_record(MarcReader *reader, const xmlNode *element, GError **error)
{
    MarcContext *context = &reader->context;
    MarcRecord record = {0};
    context->place = place_of(context, element);
    read_record(context, &record, element);
    if (record.fields.count == 0)
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place, "The record has no fields.");
    return reader->take(reader, &record, error);
}

/* An SRU response may pack a record as text. NULL if the element holds none, or none that is well formed. */
static xmlDoc *unpack(MarcContext *context, const xmlNode *element)
{
    const char *text = xmlFirstElementChild((xmlNode *)element) ? NULL : xml_text(context->arena, element);
    text = text ? text + strspn(text, " \t\r\n") : "";
    if (*text != '<' || element->doc->_private || !(strstr(text, "leader") || strstr(text, "datafield")))
        return NULL;
    context->place.line = xml_line(element);
    xmlDoc *packed = xml_read_text(text, context->place, context->limits, context->problems);
    if (packed)
        packed->_private = packed;
    return packed;
}

/* Takes the MARC records at or below `element`, and counts them: wrappers call their own entries "record" too. */
// NOLINTNEXTLINE(misc-no-recursion): the XML reader bounds the depth
static bool take_records(MarcReader *reader, const xmlNode *element, size_t *count, GError **error)
{
    if (holds_fields(element)) {
        ++*count;
        return take_record(reader, element, error);
    }
    g_autoptr(xmlDoc) packed = unpack(&reader->context, element);
    XML_EACH_ELEMENT (child, packed ? (const xmlNode *)packed : element)
        if (!take_records(reader, child, count, error))
            return false;
    return true;
}

static bool is_deleted(MarcContext *context, const xmlNode *element)
{
    const xmlNode *header = xml_child(element, "header");
    return header && g_ascii_strcasecmp(attribute(context, header, "status"), "deleted") == 0;
}

static bool visit_record(MarcReader *reader, const xmlNode *element, GError **error)
{
    MarcContext *context = &reader->context;
    if (is_deleted(context, element)) {
        reader->skipped++;
        return true;
    }
    size_t count = 0;
    if (!take_records(reader, element, &count, error))
        return false;
    if (count > 0)
        return true;
    context->place.line = xml_line(element);
    if (!problems_have_errors(context->problems)) {
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place, "The record has no MARC fields.");
        problems_hint(context->problems, "If it comes from a harvest or a search, ask the server for MARCXML.");
    }
    return reader->take(reader, &(MarcRecord){0}, error);
}

/* What a server says about its response as a whole. */
static void visit_remark(const MarcReader *reader, const xmlNode *element)
{
    g_autoptr(Arena) arena = arena_new();
    Place place = {.file = reader->input->name, .line = xml_line(element)};
    const xmlNode *message = xml_child(element, "message");
    const char *text = text_line(arena, xml_text(arena, message ? message : element));
    if (xml_is(element, "error") || xml_is(element, "diagnostic")) {
        text = text ? text : xml_attribute(arena, element, "code");
        problems_warning(reader->problems, PROBLEM_MALFORMED_FILE, place, "The server that made the file reports: %s",
                         text ? text : "an error");
        problems_hint(reader->problems, "Correct the request, and save the response again.");
    } else if (text && !g_str_equal(text, "0")) {
        problems_warning(reader->problems, PROBLEM_MISSING_VALUE, place,
                         "The file is one page of a longer list: it has a %s.", (const char *)element->name);
        problems_hint(reader->problems, "Unless they are in the ticket, fetch the other pages and split them too.");
    }
}

static bool visit(const xmlNode *element, void *data, GError **error)
{
    if (xml_is(element, "record"))
        return visit_record(data, element, error);
    visit_remark(data, element);
    return true;
}

bool marcxml_read(MarcReader *reader, GError **error)
{
    static const char *const names[] = {"record", "resumptionToken", "nextRecordPosition", "error", "diagnostic", NULL};
    return xml_read_each(reader->input, names, XML_OWN_ENTITIES, visit, reader, reader->limits, reader->problems,
                         error);
}
