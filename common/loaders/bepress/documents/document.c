#include "loaders/bepress/documents/document.h"

#include "base/text.h"
#include "intake/html/html.h"
#include "loaders/support/markup.h"
#include "loaders/support/pages.h"

#include <string.h>

/* Identities and paths are indexed, and an index entry has a size limit. */
enum {
    LONGEST_KEY = 1000
};

typedef struct {
    const DocumentReader *reader;
    const xmlNode *element;
    Document *document;
    Describer describer;
    const char *section; /* from the field that the option names */
} DocumentReading;

static Place place_of(const DocumentReading *reading, const xmlNode *element)
{
    return (Place){.file = reading->document->place.file, .line = xml_line(element ? element : reading->element)};
}

static Value value_of(const DocumentReading *reading, const char *name, const xmlNode *element)
{
    return (Value){name, markup_soup(reading->reader->scratch, element, SOUP_IN_TEXT), place_of(reading, element)};
}

static const char *child_line(const DocumentReading *reading, const xmlNode *parent, const char *name)
{
    Arena *scratch = reading->reader->scratch;
    return text_line(scratch, xml_text(scratch, xml_child(parent, name)));
}

static const char *child_prose(const DocumentReading *reading, const xmlNode *parent, const char *name)
{
    Arena *scratch = reading->reader->scratch;
    return html_read_line(scratch, markup_soup(scratch, xml_child(parent, name), SOUP_IN_TEXT)).text;
}

/* The exporter escapes addresses twice. */
static const char *read_url(const DocumentReading *reading, const xmlNode *element)
{
    char *url = text_line(reading->reader->scratch, xml_text(reading->reader->scratch, element));
    if (!url)
        return NULL;
    char *out = url;
    for (const char *at = url; *at; out++) {
        *out = *at++;
        while (*out == '&' && g_str_has_prefix(at, "amp;"))
            at += strlen("amp;");
    }
    *out = '\0';
    return url;
}

static void keep_url(DocumentReading *reading, const char *name, const char *url)
{
    Arena *arena = reading->describer.arena;
    pairs_add(arena, &reading->describer.description->work.fields, arena_strdup(arena, name), arena_strdup(arena, url));
}

static void read_field_value(DocumentReading *reading, Value value)
{
    const char *section_field = reading->reader->rules->section_field;
    if (section_field && !reading->section && g_ascii_strcasecmp(value.name, section_field) == 0 &&
        !value_is_private(value))
        reading->section = html_read_line(reading->reader->scratch, value.soup).text;
    describe_field(&reading->describer, value);
}

static void read_field(DocumentReading *reading, const xmlNode *field)
{
    const char *name = xml_attribute(reading->reader->scratch, field, "name");
    name = name ? name : element_name(reading->reader->scratch, field);
    if (!xml_child(field, "value")) {
        read_field_value(reading, value_of(reading, name, field));
        return;
    }
    XML_EACH_ELEMENT (value, field)
        read_field_value(reading, value_of(reading, name, value));
}

static bool is_html(const Attachment *supplement)
{
    if (supplement->media_type && !g_str_has_suffix(supplement->media_type, "/octet-stream"))
        return g_ascii_strncasecmp(supplement->media_type, "text/html", strlen("text/html")) == 0 ||
               g_str_has_prefix(supplement->media_type, "application/xhtml");
    const char *extension = strrchr(supplement->name, '.');
    return extension && (g_ascii_strcasecmp(extension, ".html") == 0 || g_ascii_strcasecmp(extension, ".htm") == 0);
}

/* N-NAME, where N is filename=N in the address. */
static const char *name_in_archive(Arena *arena, const char *url, const char *name)
{
    const char *number = url ? strstr(url, "filename=") : NULL;
    if (!number)
        return arena_strdup(arena, name);
    number += strlen("filename=");
    return arena_printf(arena, "%.*s-%s", (int)strcspn(number, "&#"), number, name);
}

static void read_supplement(DocumentReading *reading, const xmlNode *file)
{
    Arena *arena = reading->reader->arena;
    Document *document = reading->document;
    const char *url = read_url(reading, xml_child(file, "url"));
    const char *archived = child_line(reading, file, "archive-name");
    const char *uploaded = child_line(reading, file, "upload-name");
    if (!url && !archived && !uploaded)
        return;
    const char *name = archived ? archived : uploaded ? uploaded : "supplement";

    Attachment *supplement = ARENA_NEW(arena, Attachment);
    *supplement = (Attachment){
        .url = arena_strdup(arena, url),
        .line = xml_line(file),
        .name = g_strdelimit(arena_strdup(arena, name), "/\\", '_'),
        .archive_name = name_in_archive(arena, url, name),
        .media_type = arena_strdup(arena, child_line(reading, file, "mime-type")),
        .description = text_line(arena, html_read_note(reading->reader->scratch,
                                                       value_of(reading, NULL, xml_child(file, "description")).soup)),
    };
    list_append(arena, &document->supplements, supplement);
    if (!document->html && is_html(supplement))
        document->html = supplement;
    keep_url(reading, "supplement-url", url);
    if (uploaded && !g_str_equal(uploaded, name))
        describe_unmapped(&reading->describer, (Value){"supplement-upload-name", uploaded});
}

static void read_author(DocumentReading *reading, const xmlNode *author)
{
    describe_author(&reading->describer, author, place_of(reading, author));
}

static void read_plain(DocumentReading *reading, const xmlNode *element)
{
    describe_element(&reading->describer, value_of(reading, element_name(reading->reader->scratch, element), element));
}

static const struct {
    const char *name;
    void (*read_item)(DocumentReading *reading, const xmlNode *item);
} lists[] = {
    {"authors", read_author},      {"keywords", read_plain}, {"disciplines", read_plain},
    {"subject-areas", read_plain}, {"fields", read_field},   {"supplemental-files", read_supplement},
};

static bool allows_repeats(const DocumentReading *reading, const char *name, size_t count, const xmlNode *element)
{
    const DocumentReader *reader = reading->reader;
    return (gint64)count <= reader->rules->limits->repeats ||
           LIMIT_ALLOWS(reader->rules->limits, repeats, count, arena_printf(reader->scratch, "The number of %s", name),
                        place_of(reading, element), reader->problems);
}

static void read_element(DocumentReading *reading, const xmlNode *element)
{
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        if (xml_is(element, lists[i].name) && xmlFirstElementChild((xmlNode *)element)) {
            if (allows_repeats(reading, lists[i].name, xmlChildElementCount((xmlNode *)element), element))
                XML_EACH_ELEMENT (item, element)
                    lists[i].read_item(reading, item);
            return;
        }
    }
    const char *name = element_name(reading->reader->scratch, element);
    if (g_str_has_suffix(name, "-url"))
        keep_url(reading, name, read_url(reading, element));
    else if (xml_is(element, "notes"))
        read_field(reading, element);
    else if (!xml_is(element, "submission-path"))
        read_plain(reading, element);
}

static void choose_section(DocumentReading *reading)
{
    Work *work = &reading->describer.description->work;
    if (!reading->section)
        return;
    pairs_add(reading->describer.arena, &work->fields, "document-type", work->section);
    work->section = arena_strdup(reading->describer.arena, reading->section);
    reading->document->has_section_field = true;
}

/* Notes the site's host, and returns the path of the document's cover page there, or NULL. */
static const char *read_site(const DocumentReading *reading)
{
    static const char *const names[] = {"coverpage-url", "fulltext-url", "native-url"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const char *url = read_url(reading, xml_child(reading->element, names[i]));
        g_autofree char *host = NULL;
        g_autofree char *path = NULL;
        if (url &&
            g_uri_split(url, G_URI_FLAGS_PARSE_RELAXED | G_URI_FLAGS_ENCODED, NULL, NULL, &host, NULL, &path, NULL,
                        NULL, NULL) &&
            host && *host) {
            reading->document->host = arena_take(reading->reader->arena, g_ascii_strdown(host, -1));
            return i == 0 ? arena_strdup(reading->reader->scratch, path) : NULL;
        }
    }
    return NULL;
}

static bool read_placement(const DocumentReading *reading)
{
    const DocumentReader *reader = reading->reader;
    Document *document = reading->document;
    Place place = place_of(reading, xml_child(reading->element, "submission-path"));
    const char *cover_path = read_site(reading);
    const char *path = path_tidy(reader->scratch, child_line(reading, reading->element, "submission-path"));
    if (!path)
        path = path_from_folder(reader->scratch, document->folder, document->input->origin, cover_path);
    if (!path) {
        problems_error(reader->problems, PROBLEM_MISSING_VALUE, place,
                       "The document has no submission-path, and lies in no folder that could stand for it.");
        return false;
    }
    if (placement_read(reader->arena, path, document->publication_date, reader->rules->structure, &document->placement))
        return true;
    problems_error(reader->problems, PROBLEM_INVALID_VALUE, place,
                   "The path \"%s\" names no volume, as a journal's does: pub/vol2/iss1/1.", path);
    problems_hint(reader->problems, "Leave out the option structure, and each document's path will decide.");
    return false;
}

static void read_identity(const DocumentReading *reading)
{
    Arena *arena = reading->reader->arena;
    Document *document = reading->document;
    const char *host = document->host ? document->host : "";
    const char *publication = document->placement.publication;
    const char *context_key = child_line(reading, reading->element, "context-key");
    const char *article_id = child_line(reading, reading->element, "articleid");
    if (context_key && (document->host || !article_id))
        document->source_key = arena_printf(arena, CONTEXT_KEY_PREFIX "%s/%s", host, context_key);
    else if (article_id)
        document->source_key = arena_printf(arena, "bepress:article:%s/%s/%s", host, publication, article_id);
    else
        document->source_key = arena_printf(arena, "bepress:path:%s/%s", host, document->placement.path);
    document->context_key = leading_number(context_key);

    const char *label = child_line(reading, reading->element, "label");
    const char *last_slash = strrchr(document->placement.path, '/');
    document->position = leading_number(label ? label : last_slash ? last_slash + 1 : NULL);

    if (strlen(document->source_key) > LONGEST_KEY || strlen(document->placement.path) > LONGEST_KEY)
        problems_error(reading->reader->problems, PROBLEM_INVALID_VALUE, document->place,
                       "The document's host, path, context-key or articleid is longer than %d bytes.", LONGEST_KEY);
}

Document *document_read(const DocumentReader *reader, const Input *input, const xmlNode *element)
{
    Arena *arena = reader->arena;
    Description *description = ARENA_NEW(reader->descriptions, Description);
    Document *document = ARENA_NEW(arena, Document);
    const char *last_slash = strrchr(input->path, '/');
    *document = (Document){
        .input = input,
        .place = {.file = input->name, .line = xml_line(element)},
        .folder = arena_strndup(arena, input->path, last_slash ? (size_t)(last_slash - input->path) : 0),
        .description = description,
    };
    DocumentReading reading = {
        .reader = reader,
        .element = element,
        .document = document,
        .describer = {description, reader->descriptions, reader->scratch, reader->problems, reader->rules->today,
                      reader->rules->limits},
    };
    XML_EACH_ELEMENT (child, element)
        read_element(&reading, child);
    g_clear_pointer(&reading.describer.keywords, g_hash_table_unref);
    allows_repeats(&reading, "keywords", description->work.keywords.count, xml_child(element, "keywords"));
    choose_section(&reading);
    pages_tidy(reader->descriptions, &description->manifestation);
    if (!description->work.title)
        problems_error(reader->problems, PROBLEM_MISSING_VALUE, place_of(&reading, xml_child(element, "title")),
                       "The document has no title.");

    const xmlNode *fulltext_url = xml_child(element, "fulltext-url");
    document->pdf.url = arena_strdup(arena, read_url(&reading, fulltext_url));
    document->pdf.line = place_of(&reading, fulltext_url).line;
    const xmlNode *native_url = xml_child(element, "native-url");
    document->native.url = arena_strdup(arena, read_url(&reading, native_url));
    document->native.line = place_of(&reading, native_url).line;
    document->doi = arena_strdup(arena, reading.describer.doi);
    document->doi_line = reading.describer.doi_line;
    document->publication_title = arena_strdup(arena, child_prose(&reading, element, "publication-title"));
    document->publication_date = arena_strdup(arena, description->manifestation.publication_date);
    if (read_placement(&reading))
        read_identity(&reading);
    return document;
}

List document_elements(const DocumentReader *reader, const Input *input, const xmlDoc *xml)
{
    List elements = {0};
    const xmlNode *root = xmlDocGetRootElement(xml);
    if (xml_is(root, "document")) {
        list_append(reader->scratch, &elements, root);
        return elements;
    }
    XML_EACH_ELEMENT (child, root)
        if (xml_is(child, "document"))
            list_append(reader->scratch, &elements, child);
    if (elements.count == 0) {
        problems_error(reader->problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name, .line = xml_line(root)},
                       "The file's <%s> holds no <document>.", (const char *)root->name);
        problems_hint(reader->problems, "A Digital Commons metadata.xml has <documents>, and in it a <document>.");
    }
    return elements;
}
