#include "loaders/books/formats/kappa/element_values.h"

#include "base/text.h"
#include "base/values/date.h"
#include "base/values/identifiers.h"
#include "catalogue/terms/terms.h"
#include "intake/html/html.h"
#include "intake/xml/xml.h"
#include "loaders/support/languages.h"
#include "loaders/support/markup.h"
#include "loaders/support/numbers.h"

#include <string.h>

#define SCHEMA_INSTANCE "http://www.w3.org/2001/XMLSchema-instance"

typedef const char *(*Parser)(Arena *arena, const char *text, const char **fault);

Place reader_place(const KappaReader *reader, const xmlNode *element)
{
    return version_place(reader->version, xml_line(element));
}

bool element_is_empty(const KappaReader *reader, const xmlNode *element)
{
    return !xmlFirstElementChild((xmlNode *)element) && !text_line(reader->arena, xml_text(reader->arena, element));
}

static bool is_for_the_parser(const xmlAttr *attribute)
{
    return attribute->ns &&
           (xmlStrEqual(attribute->ns->href, BAD_CAST SCHEMA_INSTANCE) ||
            (xmlStrEqual(attribute->ns->href, XML_XML_NAMESPACE) && xmlStrEqual(attribute->name, BAD_CAST "space")));
}

void element_check_attributes(const KappaReader *reader, const xmlNode *element, const char *allowed)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        const char *name = (const char *)attribute->name;
        if ((allowed && g_ascii_strcasecmp(name, allowed) == 0) || is_for_the_parser(attribute))
            continue;
        Place place = reader_place(reader, element);
        if (allowed && !xml_attribute(reader->arena, element, allowed)) {
            /* It may well be meant as the one that is missing. */
            problems_error(reader->problems, PROBLEM_UNKNOWN_FIELD, place, "<%s> has no attribute %s.", element->name,
                           name);
            problems_hint(reader->problems, "Its only attribute is %s.", allowed);
        } else {
            problems_warning(reader->problems, PROBLEM_UNKNOWN_FIELD, place, "The attribute %s of <%s> is not loaded.",
                             name, element->name);
        }
    }
}

/* Markup in prose is a warning. Any other element inside a value is a mistake, and gives NULL. */
static const char *read_plain_text(const KappaReader *reader, const xmlNode *element, bool is_prose)
{
    const xmlNode *markup = xmlFirstElementChild((xmlNode *)element);
    if (!markup)
        return xml_text(reader->arena, element);
    XML_EACH_ELEMENT (child, element) {
        if (is_prose && !field_find((const char *)child->name))
            continue;
        problems_error(reader->problems, PROBLEM_UNKNOWN_FIELD, reader_place(reader, child),
                       "<%s> holds text only, but has the element <%s> in it.", element->name, child->name);
        problems_hint(reader->problems, "Write the value directly inside <%s>, and close it before the next element.",
                      element->name);
        return NULL;
    }
    problems_warning(reader->problems, PROBLEM_MARKUP_REMOVED, reader_place(reader, markup),
                     "<%s> is plain text: the markup <%s> is left out and its text is kept.", element->name,
                     markup->name);
    return markup_strip(reader->arena, element);
}

static const char *without_escaped_html(const KappaReader *reader, const xmlNode *element, const Field *field,
                                        const char *text)
{
    bool names_a_file = g_str_equal(field->name, "filename") || g_str_equal(field->name, "cover");
    if (!text || names_a_file || !markup_is_in_text(text))
        return text;
    const char *plain = (field->kind == VALUE_PARAGRAPHS ? html_read_block : html_read_line)(reader->arena, text).text;
    if (g_strcmp0(plain, text) != 0)
        problems_warning(reader->problems, PROBLEM_MARKUP_REMOVED, reader_place(reader, element),
                         "<%s> is plain text: its HTML tags are left out, and its entities are read as characters.",
                         element->name);
    return plain;
}

static const char *read_rich_text(Arena *arena, const xmlNode *element)
{
    if (xmlFirstElementChild((xmlNode *)element))
        return html_read_block(arena, markup_soup(arena, element, SOUP_IN_CDATA)).markup;
    const char *text = text_block(arena, xml_text(arena, element));
    if (!text || strchr(text, '<'))
        return html_read_block(arena, text).markup;
    /* With no markup, its lines are all the structure that a table of contents has. */
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    return html_read_block(arena, arena_take(arena, g_strjoinv("<br>", lines))).markup;
}

static ValueOutcome refuse(const KappaReader *reader, const xmlNode *element, const char *text, const char *fault)
{
    g_autofree char *excerpt = text_excerpt(text, 100);
    problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element), "The %s \"%s\" %s.",
                   element->name, excerpt, fault);
    return VALUE_IS_INVALID;
}

static const char *url_parse(Arena *arena G_GNUC_UNUSED, const char *text, const char **fault)
{
    const char *scheme = g_uri_peek_scheme(text);
    *fault = "is not an address that starts with http:// or https://";
    return scheme && (g_str_equal(scheme, "http") || g_str_equal(scheme, "https")) ? text : NULL;
}

static ValueOutcome read_parsed(const KappaReader *reader, const xmlNode *element, const char *text, Parser parse,
                                const char **slot)
{
    const char *fault = NULL;
    *slot = parse(reader->arena, text, &fault);
    if (*slot)
        return VALUE_IS_READ;
    refuse(reader, element, text, fault);
    if (parse == isbn_parse && strcasestr(text, "E+"))
        problems_hint(reader->problems, "A spreadsheet took it for a number and dropped its last digits. Format the "
                                        "column as text, and enter the ISBN again.");
    else if (fault == DATE_NOT_IN_CALENDAR)
        problems_hint(reader->problems, "There is no such date. Check its year, month and day.");
    else if (parse == date_parse || parse == timestamp_parse)
        problems_hint(reader->problems, "Write the year first: YYYY, YYYY-MM or YYYY-MM-DD.");
    return VALUE_IS_INVALID;
}

static ValueOutcome read_doi(const KappaReader *reader, const xmlNode *element, const char *text, const char **slot)
{
    ValueOutcome outcome = read_parsed(reader, element, text, doi_parse, slot);
    doi_warn_if_doubtful(*slot, reader_place(reader, element), reader->problems);
    return outcome;
}

static ValueOutcome read_link(const KappaReader *reader, const xmlNode *element, const char *text, Parser parse,
                              Identifier *link)
{
    link->line = xml_line(element);
    return read_parsed(reader, element, text, parse, &link->value);
}

static const char *read_language(const KappaReader *reader, const xmlNode *element, const char *text)
{
    LanguageField field = {PROBLEM_UNKNOWN_TERM, "For several, repeat the element.", reader->problems};
    const Language *language = language_read(text, reader_place(reader, element), &field, reader->problems);
    return language ? language->code : NULL;
}

static ValueOutcome add_language(const KappaReader *reader, const xmlNode *element, const char *text, List *languages)
{
    const char *code = read_language(reader, element, text);
    if (code && !list_has_text(languages, code))
        list_append(reader->arena, languages, code);
    return code ? VALUE_IS_READ : VALUE_IS_INVALID;
}

/* `lang` and `xml:lang` may both be there, if they agree. */
static bool read_language_attributes(const KappaReader *reader, const xmlNode *element, const char **language)
{
    const char *named = NULL;
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        if (g_ascii_strcasecmp((const char *)attribute->name, "lang") != 0 || !attribute->children)
            continue;
        const char *text = text_line(reader->arena, (const char *)attribute->children->content);
        if (!text)
            continue;
        const char *code = read_language(reader, element, text);
        if (!code)
            return false;
        if (named && !g_str_equal(named, code)) {
            problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element),
                           "<%s> is marked as both %s and %s.", element->name, named, code);
            return false;
        }
        *language = named = code;
    }
    return true;
}

static ValueOutcome add_text(const KappaReader *reader, const xmlNode *element, const char *text, const char *language,
                             List *texts)
{
    if (!read_language_attributes(reader, element, &language) || !language)
        return VALUE_IS_INVALID;
    if (pairs_get(texts, language)) {
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element),
                       "There is already a <%s> in the language %s.", element->name, language);
        problems_hint(reader->problems, "Keep one for each language, and name the language with lang=\"...\".");
        return VALUE_IS_INVALID;
    }
    pairs_add(reader->arena, texts, language, text);
    return VALUE_IS_READ;
}

static Term *read_term(const KappaReader *reader, const xmlNode *element, const Field *field, const char *text)
{
    return term_read(reader->arena, field->term, text, reader_place(reader, element), &reader->version->terms);
}

static ValueOutcome store(const KappaReader *reader, const xmlNode *element, const Field *field, const char *text,
                          void *slot)
{
    switch (field->kind) {
    case VALUE_URL:
        return read_parsed(reader, element, text, url_parse, slot);
    case VALUE_DATE:
        return read_parsed(reader, element, text, date_parse, slot);
    case VALUE_TIMESTAMP:
        return read_parsed(reader, element, text, timestamp_parse, slot);
    case VALUE_DOI:
        return read_doi(reader, element, text, slot);
    case VALUE_ISBN:
        return read_parsed(reader, element, text, isbn_parse, slot);
    case VALUE_ISBN_LINK:
        return read_link(reader, element, text, isbn_parse, slot);
    case VALUE_ISSN_LINK:
        return read_link(reader, element, text, issn_parse, slot);
    case VALUE_YEAR:
        return number_read(text, 1000, 9999, slot) ? VALUE_IS_READ
                                                   : refuse(reader, element, text, "is not a year of four digits");
    case VALUE_COUNT:
        return number_read(text, 1, 999999, slot)
                   ? VALUE_IS_READ
                   : refuse(reader, element, text, "is not a whole number from 1 to 999999");
    case VALUE_LANGUAGES:
        return add_language(reader, element, text, slot);
    case VALUE_TERM:
        *(const Term **)slot = read_term(reader, element, field, text);
        return VALUE_IS_READ;
    case VALUE_TERMS:
        list_append(reader->arena, slot, read_term(reader, element, field, text));
        return VALUE_IS_READ;
    default:
        *(const char **)slot = text;
        return VALUE_IS_READ;
    }
}

ValueOutcome value_read(const KappaReader *reader, const xmlNode *element, const Field *field, void *slot,
                        const char *language)
{
    bool has_language = field->kind == VALUE_TITLES || field->kind == VALUE_PARAGRAPHS;
    element_check_attributes(reader, element, has_language ? "lang" : NULL);

    const char *text = NULL;
    if (field->kind == VALUE_RICH_TEXT) {
        text = read_rich_text(reader->arena, element);
    } else {
        bool is_prose = has_language || field->kind == VALUE_LINE;
        text = read_plain_text(reader, element, is_prose);
        if (!text)
            return VALUE_IS_INVALID;
        text = field->kind == VALUE_PARAGRAPHS ? text_block(reader->arena, text) : text_line(reader->arena, text);
        if (is_prose)
            text = without_escaped_html(reader, element, field, text);
    }
    if (!text)
        return VALUE_IS_EMPTY;
    return has_language ? add_text(reader, element, text, language, slot) : store(reader, element, field, text, slot);
}
