#include "loaders/metadata/split/validator.h"

#include "base/embedded.h"

#include <libxml/parser.h>
#include <libxml/xmlschemas.h>
#include <libxml/xmlschemastypes.h>
#include <string.h>

enum {
    MOST_FAULTS = 20,
    LONGEST_TEXT = 8 * 1024 * 1024, /* libxml2, and so most consumers, give up at 10 MB */
};

struct Validator {
    xmlDoc *source;
    xmlSchema *schema;
    xmlSchemaValidCtxt *context;
    char *schema_fault;
    Draft *draft;
    size_t faults;
};

/* What the types of a MARC schema ask for, by the attribute that libxml2 complains of. */
static const struct {
    const char *subject;
    const char *part;
    const char *advice;
} explanations[] = {
    {"attribute 'tag'", "tag", "A tag is three digits. Control fields, 001 to 009, have no subfields; all others do."},
    {"attribute 'ind1'", "first indicator", "An indicator is a digit, a small letter or a blank."},
    {"attribute 'ind2'", "second indicator", "An indicator is a digit, a small letter or a blank."},
    {"attribute 'code'", "subfield code", "A subfield code is a letter or a digit."},
    {"}leader'", "leader", "A leader is 24 letters, digits and blanks, with the type of record at position 06."},
};

/* The tag of the MARC field on a line of the XML, or NULL. */
static const char *tag_on_line(const Draft *draft, int line)
{
    const char *at = draft->xml->str;
    for (; line > 1 && strchr(at, '\n'); line--)
        at = strchr(at, '\n') + 1;
    if (!g_str_has_prefix(at, "<datafield tag=\"") && !g_str_has_prefix(at, "<controlfield tag=\""))
        return NULL;
    at = strchr(at, '"') + 1;
    return arena_strndup(draft->arena, at, strcspn(at, "\""));
}

static void note_fault(void *data, xmlError *fault)
{
    Validator *validator = data;
    Draft *draft = validator->draft;
    if (fault->level < XML_ERR_ERROR || !fault->message || validator->faults++ >= MOST_FAULTS)
        return;
    const char *tag = tag_on_line(draft, fault->line);
    const char *subject = tag ? arena_printf(draft->arena, "Field %s", tag) : "The record";
    for (size_t i = 0; fault->code == XML_SCHEMAV_CVC_PATTERN_VALID && i < G_N_ELEMENTS(explanations); i++)
        if (strstr(fault->message, explanations[i].subject)) {
            problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place,
                           "%s has the %s \"%s\", which the schema does not allow.", subject, explanations[i].part,
                           fault->str1 ? fault->str1 : "");
            problems_hint(draft->problems, "%s", explanations[i].advice);
            return;
        }
    problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place, "%s does not fit the schema: %s", subject,
                   g_strchomp(arena_strdup(draft->arena, fault->message)));
}

static void note_schema_fault(void *data, xmlError *fault)
{
    Validator *validator = data;
    if (fault->level >= XML_ERR_ERROR && fault->message && !validator->schema_fault)
        validator->schema_fault = g_strchomp(g_strdup(fault->message));
}

/* DCMI's schema imports xml.xsd from the web, which is never read. A copy beside the schema is imported first. */
static void import_local_xml_schema(xmlDoc *source, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *copy = g_build_filename(folder, "xml.xsd", NULL);
    xmlNode *root = xmlDocGetRootElement(source);
    if (!root || !root->children || !g_file_test(copy, G_FILE_TEST_IS_REGULAR))
        return;
    xmlNode *import = xmlNewDocNode(source, root->ns, (const xmlChar *)"import", NULL);
    xmlSetProp(import, (const xmlChar *)"namespace", XML_XML_NAMESPACE);
    xmlSetProp(import, (const xmlChar *)"schemaLocation", (const xmlChar *)"xml.xsd");
    xmlAddPrevSibling(root->children, import);
}

static xmlDoc *read_schema(const char *own_schema, const char *path)
{
    int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;
    if (!path || !*path)
        return xmlReadDoc((const xmlChar *)own_schema, "embedded:/schema.xsd", NULL, options);
    g_autofree char *text = NULL;
    gsize size = 0;
    xmlDoc *source = g_file_get_contents(path, &text, &size, NULL) && size < G_MAXINT
                         ? xmlReadMemory(text, (int)size, path, NULL, options)
                         : NULL;
    if (source)
        import_local_xml_schema(source, path);
    return source;
}

/* The one file that a schema of the project's imports is inside the binary too. */
static int is_embedded_import(const char *address)
{
    return g_str_equal(address, "embedded:/dublin_core_elements.xsd");
}

static void *open_embedded_import(G_GNUC_UNUSED const char *address)
{
    return fmemopen((void *)EMBEDDED(dublin_core_elements_xsd), strlen(EMBEDDED(dublin_core_elements_xsd)), "r");
}

/* libxml2 builds its built-in types at first use, with no lock. */
static void *prepare_libxml2(G_GNUC_UNUSED void *unused)
{
    xmlSchemaInitTypes();
    xmlRegisterInputCallbacks(is_embedded_import, open_embedded_import, xmlFileRead, xmlFileClose);
    return NULL;
}

Validator *validator_new(const char *own_schema, const char *path, GError **error)
{
    static GOnce once = G_ONCE_INIT;
    g_once(&once, prepare_libxml2, NULL);
    g_autoptr(Validator) validator = g_new0(Validator, 1);
    validator->source = read_schema(own_schema, path);
    if (validator->source) {
        xmlSchemaParserCtxt *parser = xmlSchemaNewDocParserCtxt(validator->source);
        xmlSchemaSetParserStructuredErrors(parser, note_schema_fault, validator);
        validator->schema = xmlSchemaParse(parser);
        xmlSchemaFreeParserCtxt(parser);
    }
    if (!validator->schema) {
        error_set(error, ERROR_USAGE, "The schema %s, which the settings name, cannot be used: %s", path ? path : "",
                  validator->schema_fault ? validator->schema_fault : "it is missing or is not XML");
        return NULL;
    }
    validator->context = xmlSchemaNewValidCtxt(validator->schema);
    xmlSchemaSetValidStructuredErrors(validator->context, note_fault, validator);
    return g_steal_pointer(&validator);
}

void validator_free(Validator *validator)
{
    if (!validator)
        return;
    xmlSchemaFreeValidCtxt(validator->context);
    xmlSchemaFree(validator->schema);
    xmlFreeDoc(validator->source);
    g_free(validator->schema_fault);
    g_free(validator);
}

static bool has_overlong_text(const GString *xml)
{
    for (const char *at = xml->str; xml->str + xml->len - at > LONGEST_TEXT; at++) {
        at = memchr(at, '<', LONGEST_TEXT);
        if (!at)
            return true;
    }
    return xml->len > G_MAXINT;
}

void validator_check(Validator *validator, Draft *draft)
{
    if (has_overlong_text(draft->xml)) {
        problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place,
                       "One of the record's values is larger than 8 MiB.");
        return;
    }
    validator->draft = draft;
    validator->faults = 0;
    /* As a stream, with no tree. libxml2 frees the buffer. */
    xmlParserInputBuffer *buffer =
        xmlParserInputBufferCreateMem(draft->xml->str, (int)draft->xml->len, XML_CHAR_ENCODING_NONE);
    if (xmlSchemaValidateStream(validator->context, buffer, XML_CHAR_ENCODING_NONE, NULL, NULL) != 0 &&
        validator->faults == 0)
        problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place, "The record does not fit the schema.");
}
