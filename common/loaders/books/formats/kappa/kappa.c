#include "loaders/books/formats/kappa/kappa.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/kappa/element_values.h"

#include <string.h>

enum {
    /* Of one part's formats, and of its languages: the rules compare each with each. */
    MOST_ALTERNATIVES = 100,
};

/* An element that holds others, while it is being read. */
typedef struct {
    const xmlNode *element;
    Container container;
    Part *part;
    Manifestation *manifestation; /* of a format; or a part's defaults for its formats */
    long isbn_line;
    List formats;      /* Scope */
    guint64 given;     /* a bit for each field that has a value, valid or not */
    guint64 suspected; /* and for each that an unknown element may have been meant as */
    bool overfull;
} Scope;

static void read_part(const Reader *reader, const xmlNode *element, Container container, const char *type,
                      const Part *holder);

static guint64 bit_of(const Field *field)
{
    return G_GUINT64_CONSTANT(1) << (field - book_fields);
}

static bool mentions(const Scope *scope, const char *name)
{
    return (scope->given | scope->suspected) & bit_of(field_find(name));
}

static void require(const Reader *reader, const Scope *scope, const char *name)
{
    if (mentions(scope, name))
        return;
    problems_error(reader->problems, PROBLEM_MISSING_VALUE, reader_place(reader, scope->element), "<%s> has no %s.",
                   scope->element->name, name);
    bool of_master_only =
        scope->container == IN_BOOK && (field_find(name)->level == LEVEL_WORK || g_str_equal(name, "issn"));
    problems_hint(reader->problems, "Add %s <%s> with a value.%s", strchr("aeiou", *name) ? "an" : "a", name,
                  of_master_only ? " If this is a translation, give its master's ISBN in <isTranslationOf> instead."
                                 : "");
}

/* The rules leave alone what an error has put in doubt, since they would only report its consequences. */
static void note_doubt(const Reader *reader, const Scope *scope, const Field *field)
{
    bool of_book = scope->container & (IN_BOOK | IN_BOOK_FORMAT);
    if (field->kind == VALUE_COMPONENTS || field->kind == VALUE_DOI || field->kind == VALUE_LANGUAGES)
        reader->version->outline_in_doubt = true;
    if (field->kind == VALUE_ISBN_LINK || (of_book && (field->kind == VALUE_LANGUAGES || field->kind == VALUE_ISBN)))
        reader->version->identity_in_doubt = true;
}

/* Such as <chapters> or <authors>; but <chaptre> around a title is a misspelling. */
static bool is_wrapper(const Scope *scope, const xmlNode *element, const Field *meant)
{
    XML_EACH_ELEMENT (child, element) {
        const Field *field = field_find((const char *)child->name);
        if (!field || !(field->containers & scope->container) || (field != meant && field->level != LEVEL_STRUCTURE))
            return false;
    }
    return xmlFirstElementChild((xmlNode *)element) != NULL;
}

static void report_unknown_element(const Reader *reader, Scope *scope, const xmlNode *element, const Field *elsewhere)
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

static void check_no_loose_text(const Reader *reader, const xmlNode *element)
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

static void *owner_of(const Reader *reader, const Scope *scope, const Field *field)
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

static void read_field(const Reader *reader, Scope *scope, const xmlNode *element, const Field *field)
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
    ValueOutcome outcome = value_read(reader, element, field, slot, list_first(&scope->part->expression->languages));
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

static bool has_room(const Reader *reader, Scope *scope, const xmlNode *element, const List *present)
{
    if (present->count < MOST_ALTERNATIVES)
        return true;
    if (!scope->overfull) {
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element),
                       "<%s> has more than %d of <%s>.", scope->element->name, MOST_ALTERNATIVES, element->name);
        problems_hint(reader->problems, "One file describes one language version of one book.");
    }
    scope->overfull = true;
    return false;
}

static void read_format(const Reader *reader, Scope *holder, const xmlNode *element, const Field *field);

static void read_children(const Reader *reader, Scope *scope)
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

static void read_format(const Reader *reader, Scope *holder, const xmlNode *element, const Field *field)
{
    if ((!element->properties && element_is_empty(reader, element)) ||
        !has_room(reader, holder, element, &holder->formats))
        return;
    Scope *format = ARENA_NEW(reader->arena, Scope);
    *format = (Scope){
        .element = element,
        .container = holder->container == IN_BOOK ? IN_BOOK_FORMAT : IN_CHAPTER_FORMAT,
        .part = holder->part,
        .manifestation = manifestation_new(reader->arena, holder->part->expression),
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
static void read_languages(const Reader *reader, Scope *scope)
{
    const Field *field = field_find("language");
    XML_EACH_ELEMENT (child, scope->element)
        if (xml_is(child, field->name) && has_room(reader, scope, child, &scope->part->expression->languages))
            read_field(reader, scope, child, field);

    Expression *expression = scope->part->expression;
    const List *of_book = version_languages(reader->version);
    if (expression->languages.count == 0)
        expression->languages = *of_book;
    else if (!languages_equal(&expression->languages, of_book))
        expression->version_languages = languages_name(reader->arena, of_book);
}

static void read_isbn_of_book(const Reader *reader, Scope *book)
{
    const char *isbn = book->manifestation->isbn13;
    Scope *only = book->formats.count == 1 ? list_first(&book->formats) : NULL;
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

static void finish_book_formats(const Reader *reader, Scope *book)
{
    Version *version = reader->version;
    require(reader, book, "format");
    read_isbn_of_book(reader, book);
    if (!book->manifestation->availability)
        book->manifestation->availability = term_known(reader->arena, "availability:published");
    LIST_EACH (Scope, format, &book->formats) {
        if (!mentions(book, "isbn13"))
            require(reader, format, "isbn13");
        if (!format->manifestation->isbn13)
            continue;
        Identifier *isbn = ARENA_NEW(reader->arena, Identifier);
        *isbn = (Identifier){format->manifestation->isbn13, format->isbn_line};
        list_append(reader->arena, &version->isbns, isbn);
    }
    if (version->isbns.count == 0 || version->isbns.count < book->formats.count)
        version->identity_in_doubt = true;
}

static void check_issn_fits_type(const Reader *reader, const Scope *book)
{
    Version *version = reader->version;
    if (version->type->parent_type && version->master)
        require(reader, book, "issn");
    if (version->type->parent_type || !version->issn.value)
        return;
    problems_error(reader->problems, PROBLEM_UNKNOWN_FIELD, version_place(version, version->issn.line),
                   "A %s belongs to no serial, so it has no <issn>.", version->type->name);
    problems_hint(reader->problems, "Remove it, or make the root seriesBook, periodicalIssue or journalIssue.");
    version->issn.value = NULL;
}

static void check_title_in_first_language(const Reader *reader, const Scope *book)
{
    const Expression *expression = book->part->expression;
    if (reader->version->identity_in_doubt || (book->suspected & bit_of(field_find("title"))) ||
        expression->titles.count == 0 || expression_first_text(expression, &expression->titles))
        return;
    problems_error(reader->problems, PROBLEM_MISSING_VALUE, reader_place(reader, book->element),
                   "<%s> has no title in its first language, %s.", book->element->name,
                   (const char *)list_first(&expression->languages));
    problems_hint(reader->problems, "Add that title, or correct the language or the title's lang.");
}

static void check_update_follows_creation(const Reader *reader, const Scope *book)
{
    const Stamps *stamps = &book->part->expression->stamps;
    if (stamps->created_at && stamps->updated_at && strcmp(stamps->updated_at, stamps->created_at) < 0)
        problems_warning(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, book->element),
                         "The lastUpdate, %s, is before the creationDate, %s.", stamps->updated_at, stamps->created_at);
}

static void finish_book(const Reader *reader, Scope *book)
{
    Version *version = reader->version;
    version->master = !mentions(book, "isTranslationOf");
    require(reader, book, "language");
    if (version_languages(version)->count == 0)
        version->identity_in_doubt = true;
    check_title_in_first_language(reader, book);
    check_issn_fits_type(reader, book);
    check_update_follows_creation(reader, book);
    if (version->master) {
        require(reader, book, "igo");
        require(reader, book, "author");
        require(reader, book, "theme");
    }
    finish_book_formats(reader, book);
}

static void check_page_order(const Reader *reader, const Part *part, const Manifestation *manifestation)
{
    gint64 start = 0;
    gint64 end = 0;
    if (manifestation->start_page && text_to_integer(manifestation->start_page, 0, G_MAXINT, &start) &&
        manifestation->end_page && text_to_integer(manifestation->end_page, 0, G_MAXINT, &end) && end < start)
        problems_warning(reader->problems, PROBLEM_INVALID_VALUE, version_place(reader->version, part->line),
                         "The %s ends on page %s, before it starts on page %s.", part->work->type,
                         manifestation->end_page, manifestation->start_page);
}

static void read_part(const Reader *reader, const xmlNode *element, Container container, const char *type,
                      const Part *holder)
{
    Work *work = work_new(reader->arena, holder ? holder->work : NULL, BOOKS_ORIGIN, type);
    Expression *expression = expression_new(reader->arena, work);
    Part *part = part_new(reader->arena, reader->version, work, expression, holder ? holder->depth + 1 : 0);
    part->line = xml_line(element);
    Manifestation defaults = {0};
    Scope scope = {.element = element, .container = container, .part = part, .manifestation = &defaults};

    element_check_attributes(reader, element, NULL);
    read_languages(reader, &scope);
    read_children(reader, &scope);
    require(reader, &scope, "title");
    work->title = part_title(part);
    work->subtitle = part_subtitle(part);

    if (container == IN_BOOK)
        finish_book(reader, &scope);
    if (container == IN_CHAPTER && scope.formats.count == 0)
        manifestation_new(reader->arena, expression);
    LIST_EACH (Manifestation, manifestation, &expression->manifestations) {
        fields_apply_defaults(manifestation, &defaults);
        check_page_order(reader, part, manifestation);
    }
}

static const BookType *read_type(const Input *input, const xmlNode *root, Problems *problems)
{
    Nearest nearest = {.wanted = (const char *)root->name};
    for (const BookType *type = book_types; type->name; type++) {
        if (xml_is(root, type->name))
            return type;
        nearest_offer(&nearest, type->name, type->name);
    }
    problems_error(problems, PROBLEM_UNKNOWN_FIELD, (Place){.file = input->name, .line = xml_line(root)},
                   "The root element <%s> is not a catalogue type.", root->name);
    if (nearest.best)
        problems_hint(problems, "Did you mean <%s>?", nearest.best);
    else
        problems_hint(problems, "A book file is one standaloneMonograph, seriesBook, periodicalIssue or journalIssue.");
    return NULL;
}

bool version_read(Arena *arena, const Input *input, const Limits *limits, Problems *problems, Version **version,
                  GError **error)
{
    *version = NULL;
    g_autoptr(xmlDoc) document = NULL;
    if (!xml_read(input, XML_HONOUR_DECLARATION, limits, problems, &document, error))
        return false;
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    const BookType *type = root ? read_type(input, root, problems) : NULL;
    if (!type)
        return true;

    Reader reader = {arena, problems, ARENA_NEW(arena, Version)};
    *reader.version = (Version){.file = input->name, .type = type};
    read_part(&reader, root, IN_BOOK, type->name, NULL);
    LIST_EACH (Part, part, &reader.version->parts)
        part->expression->master = reader.version->master;
    *version = reader.version;
    return true;
}
