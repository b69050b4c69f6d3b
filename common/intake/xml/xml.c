#include "intake/xml/xml.h"

#include "intake/sniff.h"
#include "intake/text/encoding.h"
#include "intake/xml/entities.h"
#include "intake/xml/fault.h"

#include <libxml/SAX2.h>
#include <libxml/parserInternals.h>
#include <string.h>

enum {
    /* libxml2 takes quadratic time over the attributes of one element. */
    MOST_ATTRIBUTES = 1000,
    POINTERS_PER_ATTRIBUTE = 5,
    /* And over the different names in one file, which it keeps to the end. */
    MOST_NAMES = 100000,
};

typedef struct {
    const Input *input;
    const Limits *limits;
    Problems *problems;
    const char *const *wanted; /* the names of the elements to visit, or NULL to keep the whole document */
    XmlVisitor visit;
    void *data;
    XmlEntities entities;

    TextStream *stream;
    const char *text; /* what is left of it, where there is no input */
    Place text_place;
    xmlParserCtxt *parser;
    GError *error;
    bool stopped;
    bool past_declaration;
    bool read_to_end;
    gint64 depth;
    gint64 wanted_depth; /* of the element that is being kept, or 0 */
    gint64 kept_bytes;
    gint64 kept_nodes;
    xmlEntity entity; /* the latest of HTML's that was met, and its text */
    char entity_text[8];
} XmlReading;

static XmlReading *reading_of(void *parser)
{
    return ((xmlParserCtxt *)parser)->_private;
}

static Place here(const XmlReading *reading)
{
    if (!reading->input)
        return reading->text_place;
    return (Place){.file = reading->input->name, .line = xmlSAX2GetLineNumber(reading->parser)};
}

static void stop(XmlReading *reading)
{
    reading->stopped = true;
    xmlStopParser(reading->parser);
}

static bool is_keeping(const XmlReading *reading)
{
    return !reading->wanted || reading->wanted_depth > 0;
}

/* The text is UTF-8 by now, whatever the declaration says. Blanks in its place keep the lines' numbers. */
static void blank_declaration(char *text, size_t size)
{
    g_autofree char *head = g_strndup(text, size);
    size_t length = 0;
    const char *declaration = encoding_find_declaration(head, &length);
    for (size_t i = 0; declaration && i < length; i++)
        text[(size_t)(declaration - head) + i] = declaration[i] == '\n' ? '\n' : ' ';
}

static bool may_read_on(XmlReading *reading)
{
    if (reading->parser->maxatts > 2 * MOST_ATTRIBUTES * POINTERS_PER_ATTRIBUTE ||
        reading->parser->nsNr > 2 * MOST_ATTRIBUTES) {
        problems_error(reading->problems, PROBLEM_MALFORMED_FILE, here(reading),
                       "An element has more than %d attributes", MOST_ATTRIBUTES);
        problems_hint(reading->problems, "This limit is fixed. Remove the attributes that are not needed.");
        return false;
    }
    if (xmlDictSize(reading->parser->dict) > MOST_NAMES) {
        problems_error(reading->problems, PROBLEM_LIMIT_EXCEEDED, here(reading),
                       "The number of different names in the XML is over the fixed limit of %d", MOST_NAMES);
        problems_hint(reading->problems, "Keep to the format's own elements and attributes, with data in their text.");
        return false;
    }
    return !reading->wanted || LIMIT_ALLOWS(reading->limits, document_bytes, reading->kept_bytes, "The record's size",
                                            here(reading), reading->problems);
}

static gssize read_more(XmlReading *reading, char *buffer, size_t size)
{
    if (reading->stream)
        return text_stream_read(reading->stream, buffer, size, &reading->error);
    size = strnlen(reading->text, size);
    memcpy(buffer, reading->text, size);
    reading->text += size;
    return (gssize)size;
}

static int on_read(void *data, char *buffer, int size)
{
    XmlReading *reading = data;
    if (reading->stopped || !may_read_on(reading)) {
        reading->stopped = true;
        return 0;
    }
    gssize count = read_more(reading, buffer, (size_t)size);
    if (count < 0 || (reading->stream && text_stream_is_refused(reading->stream))) {
        reading->stopped = true;
        return 0;
    }
    if (!reading->past_declaration)
        blank_declaration(buffer, (size_t)count);
    reading->past_declaration = true;
    reading->read_to_end = count == 0;
    reading->kept_bytes += is_keeping(reading) ? count : 0;
    return (int)count;
}

static void on_fault(void *parser, xmlError *fault)
{
    XmlReading *reading = reading_of(parser);
    if (reading->stopped || fault->level < XML_ERR_ERROR || fault->code == XML_WAR_NS_URI ||
        fault->domain == XML_FROM_VALID || fault->domain == XML_FROM_DTD)
        return;
    /* libxml2 is still at work on the fault, so it is stopped by having nothing more to read. */
    reading->stopped = true;
    const xmlParserInput *text = reading->parser->input;
    xml_fault_report(fault, reading->read_to_end && text && text->cur >= text->end, here(reading), reading->problems);
}

static void refuse_declaration(void *parser, const char *what, const xmlChar *name)
{
    XmlReading *reading = reading_of(parser);
    if (!reading->stopped) {
        problems_error(reading->problems, PROBLEM_MALFORMED_FILE, here(reading),
                       "The XML has %s (\"%s\"), which is not allowed", what, name);
        problems_hint(reading->problems,
                      "Remove the declaration from the DOCTYPE, and write the text where it is used.");
    }
    stop(reading);
}

static void on_entity(void *parser, const xmlChar *name, G_GNUC_UNUSED int type, G_GNUC_UNUSED const xmlChar *public_id,
                      G_GNUC_UNUSED const xmlChar *system_id, G_GNUC_UNUSED xmlChar *content)
{
    refuse_declaration(parser, "an entity declaration", name);
}

static void on_unparsed_entity(void *parser, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id,
                               G_GNUC_UNUSED const xmlChar *notation)
{
    on_entity(parser, name, 0, public_id, system_id, NULL);
}

/* libxml2 writes a predefined entity as text, but in an attribute only its first byte. There it stays a reference. */
static xmlEntity *on_entity_reference(void *parser, const xmlChar *name)
{
    XmlReading *reading = reading_of(parser);
    gunichar character = reading->entities == XML_HTML_ENTITIES ? entity_character((const char *)name) : 0;
    if (!character)
        return NULL;
    int length = g_unichar_to_utf8(character, reading->entity_text);
    reading->entity_text[length] = '\0';
    reading->entity = (xmlEntity){
        .type = XML_ENTITY_DECL,
        .etype = reading->parser->instate == XML_PARSER_ATTRIBUTE_VALUE ? XML_INTERNAL_GENERAL_ENTITY
                                                                        : XML_INTERNAL_PREDEFINED_ENTITY,
        .name = name,
        .content = (xmlChar *)reading->entity_text,
        .length = length,
    };
    return &reading->entity;
}

static void on_attribute_declaration(void *parser, G_GNUC_UNUSED const xmlChar *element, const xmlChar *name,
                                     G_GNUC_UNUSED int type, G_GNUC_UNUSED int presence, const xmlChar *default_value,
                                     xmlEnumeration *choices)
{
    xmlFreeEnumeration(choices);
    if (default_value)
        refuse_declaration(parser, "a declared default for an attribute", name);
}

/* libxml2 notes the line on which a start tag ends, and in 16 bits. */
static gsize start_tag_line(const xmlParserInput *input)
{
    int line = input->line;
    for (const xmlChar *at = input->cur; at > input->base && *--at != '<';)
        line -= *at == '\n';
    return (gsize)MAX(line, 1);
}

static void on_start(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri, int namespace_count,
                     const xmlChar **namespaces, int attribute_count, int defaulted_count, const xmlChar **attributes)
{
    XmlReading *reading = reading_of(parser);
    reading->depth++;
    for (const char *const *wanted = reading->wanted; !is_keeping(reading) && *wanted; wanted++)
        if (g_ascii_strcasecmp((const char *)name, *wanted) == 0)
            reading->wanted_depth = reading->depth;
    reading->kept_nodes += is_keeping(reading) ? 1 + attribute_count : 0;
    if (reading->stopped ||
        !LIMIT_ALLOWS(reading->limits, nesting, reading->depth, "The depth of the elements", here(reading),
                      reading->problems) ||
        !LIMIT_ALLOWS(reading->limits, elements, reading->kept_nodes, "The number of elements and attributes",
                      here(reading), reading->problems)) {
        stop(reading);
        return;
    }
    xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, attribute_count, defaulted_count,
                          attributes);
    if (reading->parser->node)
        reading->parser->node->_private = GSIZE_TO_POINTER(start_tag_line(reading->parser->input));
}

static void on_end(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    XmlReading *reading = reading_of(parser);
    xmlNode *element = reading->parser->node;
    xmlSAX2EndElementNs(parser, name, prefix, uri);
    if (reading->depth-- == reading->wanted_depth) {
        reading->wanted_depth = reading->kept_bytes = reading->kept_nodes = 0;
        if (!reading->stopped && !reading->visit(element, reading->data, &reading->error))
            stop(reading);
    }
    if (!is_keeping(reading) && reading->depth > 0) {
        xmlUnlinkNode(element);
        xmlFreeNode(element);
    }
}

static void on_text(void *parser, const xmlChar *text, int length)
{
    if (is_keeping(reading_of(parser)))
        xmlSAX2Characters(parser, text, length);
}

static void on_instruction(void *parser, const xmlChar *target, const xmlChar *data)
{
    xmlNode *element = ((xmlParserCtxt *)parser)->node;
    if (element && xmlStrEqual(target, BAD_CAST XML_INSTRUCTION_TARGET) &&
        xmlStrEqual(data, BAD_CAST XML_INSTRUCTION_PLAIN))
        element->extra = true;
}

/* With no handler for them, comments are left out, CDATA is text, and no DTD is read. */
static const xmlSAXHandler handlers = {
    .initialized = XML_SAX2_MAGIC,
    .startDocument = xmlSAX2StartDocument,
    .endDocument = xmlSAX2EndDocument,
    .getEntity = on_entity_reference,
    .entityDecl = on_entity,
    .unparsedEntityDecl = on_unparsed_entity,
    .attributeDecl = on_attribute_declaration,
    .startElementNs = on_start,
    .endElementNs = on_end,
    .characters = on_text,
    .ignorableWhitespace = on_text,
    .processingInstruction = on_instruction,
    .serror = on_fault,
};

static bool check_kind(const Input *input, Problems *problems)
{
    FileKind kind = sniff_kind(input);
    if (kind == FILE_XML)
        return true;
    problems_error(problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name}, "The file is %s, not XML",
                   file_kind_describe(kind));
    problems_hint(problems, kind == FILE_HTML ? "It may be a server's error or sign-in page. Send the XML file itself."
                                              : "Check that this is the file you meant to send.");
    return false;
}

static bool parse(XmlReading *reading, xmlDoc **document, GError **error)
{
    xmlParserCtxt *parser =
        xmlCreateIOParserCtxt((xmlSAXHandler *)&handlers, NULL, on_read, NULL, reading, XML_CHAR_ENCODING_NONE);
    if (!parser)
        return error_set(error, ERROR_INTERNAL, "libxml2 cannot make a parser");
    reading->parser = parser;
    parser->_private = reading;
    xmlCtxtUseOptions(parser, XML_PARSE_NONET | XML_PARSE_BIG_LINES | XML_PARSE_IGNORE_ENC | XML_PARSE_COMPACT);
    parser->loadsubset = XML_SKIP_IDS;
    xmlParseDocument(parser);
    g_autoptr(xmlDoc) parsed = g_steal_pointer(&parser->myDoc);
    if (!reading->stopped && (!parser->wellFormed || !parsed))
        problems_error(reading->problems, PROBLEM_MALFORMED_FILE, here(reading), "The XML is not well formed");
    else if (!reading->stopped)
        *document = g_steal_pointer(&parsed);
    xmlFreeParserCtxt(parser);

    if (!reading->error)
        return true;
    g_propagate_error(error, reading->error);
    return false;
}

static bool parse_file(XmlReading *reading, DeclarationRule rule, xmlDoc **document, GError **error)
{
    *document = NULL;
    if (!check_kind(reading->input, reading->problems))
        return true;
    g_autoptr(TextStream) stream = text_stream_open(reading->input, rule, reading->problems, error);
    if (!stream || text_stream_is_refused(stream))
        return stream != NULL;

    reading->stream = stream;
    return parse(reading, document, error);
}

xmlDoc *xml_read_text(const char *text, Place place, const Limits *limits, Problems *problems)
{
    xmlDoc *document = NULL;
    parse(&(XmlReading){.limits = limits, .problems = problems, .text = text, .text_place = place}, &document, NULL);
    return document;
}

bool xml_read(const Input *input, DeclarationRule rule, const Limits *limits, Problems *problems, xmlDoc **document,
              GError **error)
{
    *document = NULL;
    if (input->size > limits->document_bytes && !check_kind(input, problems))
        return true;
    if (!LIMIT_ALLOWS(limits, document_bytes, input->size, "The XML file's size", (Place){.file = input->name},
                      problems))
        return true;
    return parse_file(&(XmlReading){.input = input, .limits = limits, .problems = problems}, rule, document, error);
}

bool xml_read_each(const Input *input, const char *const *names, XmlEntities entities, XmlVisitor visit, void *data,
                   const Limits *limits, Problems *problems, GError **error)
{
    XmlReading reading = {.input = input,
                          .limits = limits,
                          .problems = problems,
                          .wanted = names,
                          .visit = visit,
                          .data = data,
                          .entities = entities};
    g_autoptr(xmlDoc) emptied = NULL;
    return parse_file(&reading, HEED_DECLARATION, &emptied, error);
}
