#include "loaders/books/formats/kappa/kappa.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "intake/sniff.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/kappa/element_values.h"
#include "loaders/books/formats/kappa/other_formats.h"

#include <string.h>

/* An element that holds others, while it is being read. */
typedef struct {
    const xmlNode *element;
    Container container;
    Part *part;
    Manifestation *manifestation; /* of a format; or a part's defaults for its formats */
    long isbn_line;
    ManifestationEntry *entry; /* of a book's format */
    List formats;              /* OpenElement */
    guint64 given;             /* a bit for each field that has a value, valid or not */
    guint64 suspected;         /* and for each that an unknown element may have been meant as */
    bool overfull;
} OpenElement;

static void read_part(const KappaReader *reader, const xmlNode *element, Container container, const char *type,
                      const Part *holder);

static guint64 bit_of(const Field *field)
{
    return G_GUINT64_CONSTANT(1) << (field - book_fields);
}

/* The element's name as the file spells it. */
static const char *label_of(const KappaReader *reader, const xmlNode *element, const char *usual)
{
    const char *name = (const char *)element->name;
    return g_str_equal(name, usual) ? usual : arena_strdup(reader->arena, name);
}

static bool mentions(const OpenElement *scope, const char *name)
{
    return (scope->given | scope->suspected) & bit_of(field_find(name));
}

/* The rules leave alone what an error has put in doubt, since they would only report its consequences. */
static void note_doubt(const KappaReader *reader, const OpenElement *scope, const Field *field)
{
    bool of_book = scope->container & (IN_BOOK | IN_BOOK_FORMAT);
    if (field->kind == VALUE_COMPONENTS || field->kind == VALUE_DOI || field->kind == VALUE_LANGUAGES)
        reader->version->outline_in_doubt = true;
    if (field->kind == VALUE_BOOK_LINK || (of_book && (field->kind == VALUE_LANGUAGES || field->kind == VALUE_ISBN)))
        reader->version->identity_in_doubt = true;
}

/* Such as <chapters> or <authors>; but <chaptre> around a title is a misspelling. */
static bool is_wrapper(const OpenElement *scope, const xmlNode *element, const Field *meant)
{
    XML_EACH_ELEMENT (child, element) {
        const Field *field = field_find((const char *)child->name);
        if (!field || !(field->containers & scope->container) || (field != meant && field->level != LEVEL_STRUCTURE))
            return false;
    }
    return xmlFirstElementChild((xmlNode *)element) != NULL;
}

static void report_unknown_element(const KappaReader *reader, OpenElement *scope, const xmlNode *element,
                                   const Field *elsewhere)
{
    const Field *meant = elsewhere ? elsewhere : field_nearest((const char *)element->name, scope->container);
    problems_error(reader->problems, PROBLEM_UNKNOWN_FIELD, reader_place(reader, element), "<%s> has no element <%s>.",
                   scope->element->name, element->name);
    if (elsewhere)
        problems_hint(reader->problems, "<%s> belongs at another level: move it or remove it.", elsewhere->name);
    else if (is_wrapper(scope, element, meant))
        problems_hint(reader->problems, "Remove the tags <%s> and </%s>, and keep what is between them.", element->name,
                      element->name);
    else if (meant)
        problems_hint(reader->problems, "Did you mean <%s>?", meant->name);
    if (meant) {
        scope->suspected |= bit_of(meant);
        note_doubt(reader, scope, meant);
    }
    if (xmlFirstElementChild((xmlNode *)element))
        reader->version->outline_in_doubt = true;
}

static void check_no_loose_text(const KappaReader *reader, const xmlNode *element)
{
    const xmlNode *before = element;
    for (const xmlNode *node = element->children; node; node = node->next) {
        if (node->type == XML_ELEMENT_NODE)
            before = node;
        if ((node->type != XML_TEXT_NODE && node->type != XML_CDATA_SECTION_NODE) || xmlIsBlankNode(node))
            continue;
        const char *text = text_line(reader->arena, (const char *)node->content);
        if (!text)
            continue;
        g_autofree char *excerpt = text_excerpt(text, 60);
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, before),
                       "<%s> holds elements only, but has the text \"%s\" in it.", element->name, excerpt);
        problems_hint(reader->problems, "Put the text into its element, or remove it.");
    }
}

static void *owner_of(const KappaReader *reader, const OpenElement *scope, const Field *field)
{
    switch (field->level) {
    case LEVEL_LINK:
        return reader->version;
    case LEVEL_WORK:
        return scope->part->work;
    case LEVEL_EXPRESSION:
        return scope->part->expression;
    default:
        return scope->manifestation;
    }
}

static void read_field(const KappaReader *reader, OpenElement *scope, const xmlNode *element, const Field *field)
{
    if (!field_repeats(field) && (scope->given & bit_of(field))) {
        if (element_is_empty(reader, element))
            return;
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element),
                       "<%s> has more than one <%s>.", scope->element->name, field->name);
        problems_hint(reader->problems,
                      field->kind == VALUE_ISBN ? "Give each ISBN a <format> of its own." : "Keep one of them.");
        return;
    }
    void *slot = field_slot(field, owner_of(reader, scope, field));
    const Expression *own = scope->part->expression;
    ValueOutcome outcome = value_read(reader, element, field, slot,
                                      own->languages.count > 0 ? own : version_book(reader->version)->expression);
    if (outcome == VALUE_IS_EMPTY)
        return;
    scope->given |= bit_of(field);
    if (outcome == VALUE_IS_INVALID) {
        scope->suspected |= bit_of(field);
        note_doubt(reader, scope, field);
    }
    if (field->kind == VALUE_DOI)
        scope->part->doi_line = xml_line(element);
    if (field->kind == VALUE_ISBN)
        scope->isbn_line = xml_line(element);
}

static bool has_room(const KappaReader *reader, OpenElement *scope, const xmlNode *element, const List *present)
{
    if (present->count < MOST_FORMATS)
        return true;
    if (!scope->overfull) {
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element),
                       "<%s> has more than %d of <%s>.", scope->element->name, MOST_FORMATS, element->name);
        problems_hint(reader->problems, "One file describes one language version of one book.");
    }
    scope->overfull = true;
    return false;
}

static void read_format(const KappaReader *reader, OpenElement *holder, const xmlNode *element, const Field *field);

static void read_children(const KappaReader *reader, OpenElement *scope)
{
    check_no_loose_text(reader, scope->element);
    XML_EACH_ELEMENT (child, scope->element) {
        const Field *field = field_find((const char *)child->name);
        if (!field || !(field->containers & scope->container))
            report_unknown_element(reader, scope, child, field);
        else if (field->kind == VALUE_FORMATS)
            read_format(reader, scope, child, field);
        else if (field->kind == VALUE_COMPONENTS)
            read_part(reader, child, xml_is(child, "section") ? IN_SECTION : IN_CHAPTER, field->name, scope->part);
        else if (field->kind != VALUE_LANGUAGES)
            read_field(reader, scope, child, field);
    }
}

static void read_format(const KappaReader *reader, OpenElement *holder, const xmlNode *element, const Field *field)
{
    if ((!element->properties && element_is_empty(reader, element)) ||
        !has_room(reader, holder, element, &holder->formats))
        return;
    OpenElement *format = ARENA_NEW(reader->arena, OpenElement);
    ManifestationEntry *entry = holder->container == IN_BOOK
                                    ? version_add_entry(reader->arena, reader->version,
                                                        label_of(reader, element, field->name), xml_line(element))
                                    : NULL;
    *format = (OpenElement){
        .element = element,
        .container = entry ? IN_BOOK_FORMAT : IN_CHAPTER_FORMAT,
        .part = holder->part,
        .manifestation = entry ? entry->manifestation : manifestation_new(reader->arena, holder->part->expression),
        .entry = entry,
    };
    holder->given |= bit_of(field);
    list_append(reader->arena, &holder->formats, format);

    Place place = reader_place(reader, element);
    element_check_attributes(reader, element, "type");
    const char *medium = xml_attribute(reader->arena, element, "type");
    if (medium) {
        format->manifestation->medium = term_read(reader->arena, TERM_MEDIUM, medium, place, &reader->version->terms);
    } else {
        problems_error(reader->problems, PROBLEM_MISSING_VALUE, place, "<%s> has no type.", element->name);
        problems_hint(reader->problems, "Name its medium, as in <format type=\"pdf\">.");
    }
    read_children(reader, format);
}

/* Before all else, since the first language is that of each text that names none. */
static void read_languages(const KappaReader *reader, OpenElement *scope)
{
    const Field *field = field_find("language");
    XML_EACH_ELEMENT (child, scope->element)
        if (xml_is(child, field->name) && has_room(reader, scope, child, expression_tags(scope->part->expression)))
            read_field(reader, scope, child, field);
}

static void read_isbn_of_book(const KappaReader *reader, OpenElement *book)
{
    const char *isbn = book->manifestation->isbn13;
    OpenElement *only = book->formats.count == 1 ? list_first(&book->formats) : NULL;
    Place place = version_place(reader->version, book->isbn_line);
    book->manifestation->isbn13 = NULL;
    if (!isbn || book->formats.count == 0)
        return;
    if (!only) {
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, place,
                       "An <isbn13> directly under <%s> needs a single format, and there are %zu.", book->element->name,
                       book->formats.count);
        problems_hint(reader->problems, "Put each ISBN inside its <format>.");
        reader->version->identity_in_doubt = true;
    } else if (!only->manifestation->isbn13) {
        only->manifestation->isbn13 = isbn;
        only->isbn_line = book->isbn_line;
    } else if (!g_str_equal(only->manifestation->isbn13, isbn)) {
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, place, "The only format has two ISBNs, %s and %s.",
                       isbn, only->manifestation->isbn13);
        problems_hint(reader->problems, "Give each ISBN a <format> of its own.");
    }
}

static void finish_book(const KappaReader *reader, OpenElement *book)
{
    reader->version->master = !mentions(book, "isTranslationOf");
    read_isbn_of_book(reader, book);
    LIST_EACH (const OpenElement, format, &book->formats) {
        format->entry->isbn_line = format->isbn_line;
        format->entry->isbn_reported = mentions(book, "isbn13") || mentions(format, "isbn13");
    }
}

static void note_reported_fields(const OpenElement *scope)
{
    for (BookField field = BOOK_NONE + 1; scope->suspected && field < BOOK_FIELD_COUNT; field++) {
        const char *name = kappa_format.field_names[field] ? kappa_format.field_names[field] : field_element_of(field);
        if (name)
            scope->part->reported[field] = scope->suspected & bit_of(field_find(name));
    }
}

static void read_part(const KappaReader *reader, const xmlNode *element, Container container, const char *type,
                      const Part *holder)
{
    Part *part = version_add_part(reader->arena, reader->version, holder, type, label_of(reader, element, type),
                                  xml_line(element));
    Manifestation defaults = {0};
    OpenElement scope = {.element = element, .container = container, .part = part, .manifestation = &defaults};

    element_check_attributes(reader, element, NULL);
    read_languages(reader, &scope);
    read_children(reader, &scope);
    note_reported_fields(&scope);

    if (container == IN_BOOK)
        finish_book(reader, &scope);
    if (container == IN_CHAPTER && scope.formats.count == 0)
        manifestation_new(reader->arena, part->expression);
    LIST_EACH (Manifestation, manifestation, &part->expression->manifestations)
        fields_apply_defaults(manifestation, &defaults);
    if (holder)
        reader->file->end_component(reader->file, reader->version, part);
}

static const BookType *read_type(const Input *input, const xmlNode *root, Problems *problems)
{
    Nearest nearest = {.wanted = (const char *)root->name};
    for (const BookType *type = book_types; type->name; type++) {
        if (xml_is(root, type->name))
            return type;
        nearest_offer(&nearest, type->name, type->name);
    }
    if (report_other_format(input, root, problems))
        return NULL;
    problems_error(problems, PROBLEM_UNKNOWN_FIELD, (Place){.file = input->name, .line = xml_line(root)},
                   "The root element <%s> is not a catalogue type.", root->name);
    if (nearest.best)
        problems_hint(problems, "Did you mean <%s>?", nearest.best);
    else
        problems_hint(problems, "A book file is one standaloneMonograph, seriesBook, periodicalIssue or journalIssue.");
    return NULL;
}

static bool read_file(BookReader *file, GError **error)
{
    g_autoptr(xmlDoc) document = NULL;
    if (!xml_read(file->input, HEED_DECLARATION, file->limits, file->problems, &document, error))
        return false;
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    const BookType *type = root ? read_type(file->input, root, file->problems) : NULL;
    if (!type)
        return true;

    KappaReader reader = {file, file->arena, file->problems, book_reader_start(file, type, 0)};
    read_part(&reader, root, IN_BOOK, type->name, NULL);
    return file->take(file, reader.version, error);
}

static bool recognises(const Input *input)
{
    const char *extension = strrchr(input->path, '.');
    return (extension && g_ascii_strcasecmp(extension, ".xml") == 0) || sniff_kind(input) == FILE_XML;
}

const BookFormat kappa_format = {
    .recognises = recognises,
    .read = read_file,
    .field_names =
        {
            [BOOK_MASTER_ID] = "isTranslationOf",
            [BOOK_ISSN] = "issn",
            [BOOK_LANGUAGE] = "language",
            [BOOK_CREATED] = "creationDate",
            [BOOK_UPDATED] = "lastUpdate",
            [BOOK_MANIFESTATION] = "format",
        },
    .name_of_member = field_element_of,
    .quotes = {"<", ">"},
};
