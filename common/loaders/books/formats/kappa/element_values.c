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

/* Prose may have markup in it. Any other element inside a value is a mistake. */
static bool check_holds_text(const KappaReader *reader, const xmlNode *element, bool is_prose)
{
    XML_EACH_ELEMENT (child, element) {
        bool is_jats = xml_is(element, "abstract") && (xml_is(child, "title") || xml_is(child, "abstract"));
        if (is_prose && (is_jats || !field_find((const char *)child->name)))
            continue;
        problems_error(reader->problems, PROBLEM_UNKNOWN_FIELD, reader_place(reader, child),
                       "<%s> holds text only, but has the element <%s> in it.", element->name, child->name);
        problems_hint(reader->problems, "Write the value directly inside <%s>, and close it before the next element.",
                      element->name);
        return false;
    }
    return true;
}

static const char *read_plain_text(const KappaReader *reader, const xmlNode *element, const Field *field, bool is_prose)
{
    const xmlNode *markup = xmlFirstElementChild((xmlNode *)element);
    const char *soup = markup_soup(reader->arena, element, SOUP_THROUGHOUT);
    bool names_a_file = g_str_equal(field->name, "filename") || g_str_equal(field->name, "cover");
    if (!markup && (!is_prose || names_a_file || xml_is_plain(element)))
        return (field->kind == VALUE_PARAGRAPHS ? text_block : text_line)(reader->arena, soup);
    return markup_to_plain(reader->arena, soup, field->kind != VALUE_PARAGRAPHS, field->name,
                           reader_place(reader, markup ? markup : element), reader->problems);
}

static const char *read_rich_text(const KappaReader *reader, const xmlNode *element)
{
    Html html = html_read_block(reader->arena, markup_rich_soup(reader->arena, element));
    markup_warn_of_loss(html, (const char *)element->name, reader_place(reader, element), reader->problems);
    return html.markup;
}

static ValueOutcome refuse(const KappaReader *reader, const xmlNode *element, const char *text, const char *fault)
{
    g_autofree char *excerpt = text_excerpt(text, 100);
    problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element), "The %s \"%s\" %s.",
                   element->name, excerpt, fault);
    return VALUE_IS_INVALID;
}

static const char *doi_key_parse(Arena *arena, const char *text, const char **fault)
{
    const char *doi = doi_parse(arena, text, fault);
    return doi ? arena_take(arena, doi_key(doi)) : NULL;
}

static ValueOutcome read_parsed(const KappaReader *reader, const xmlNode *element, const char *text, ValueParser parse,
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

static ValueOutcome read_link(const KappaReader *reader, const xmlNode *element, const char *text, ValueParser parse,
                              Identifier *link)
{
    link->line = xml_line(element);
    return read_parsed(reader, element, text, parse, &link->value);
}

static const Language *read_language(const KappaReader *reader, const xmlNode *element, const char *text)
{
    LanguageField field = {PROBLEM_UNKNOWN_TERM, "For several, repeat the element.", reader->problems};
    return language_read(text, reader_place(reader, element), &field, reader->problems);
}

static ValueOutcome add_language(const KappaReader *reader, const xmlNode *element, const char *text,
                                 Expression *expression)
{
    const Language *language = read_language(reader, element, text);
    if (language)
        languages_add(reader->arena, &expression->languages, &expression->language_tags, language->code,
                      language_tag(reader->arena, language, text));
    return language ? VALUE_IS_READ : VALUE_IS_INVALID;
}

/* `lang` and `xml:lang` may both be there, if they agree. */
static bool read_language_attributes(const KappaReader *reader, const xmlNode *element, const List *tags,
                                     const char **key)
{
    const char *named = NULL;
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        if (g_ascii_strcasecmp((const char *)attribute->name, "lang") != 0 || !attribute->children)
            continue;
        const char *text = text_line(reader->arena, (const char *)attribute->children->content);
        if (!text)
            continue;
        const Language *language = read_language(reader, element, text);
        if (!language)
            return false;
        const char *code = language_text_key(tags, language->code, language_tag(reader->arena, language, text));
        if (named && !g_str_equal(named, code)) {
            problems_error(reader->problems, PROBLEM_INVALID_VALUE, reader_place(reader, element),
                           "<%s> is marked as both %s and %s.", element->name, named, code);
            return false;
        }
        *key = named = code;
    }
    return true;
}

static ValueOutcome add_text(const KappaReader *reader, const xmlNode *element, const char *text,
                             const Expression *languages, List *texts)
{
    const char *language = list_first(&languages->languages);
    if (!read_language_attributes(reader, element, &languages->language_tags, &language) || !language)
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

static ValueOutcome add_term(const KappaReader *reader, const xmlNode *element, const Field *field, const char *text,
                             List *terms)
{
    const Limits *limits = reader->file->limits;
    if ((gint64)terms->count > limits->repeats)
        return VALUE_IS_INVALID;
    list_append(reader->arena, terms, read_term(reader, element, field, text));
    return (gint64)terms->count <= limits->repeats ||
                   LIMIT_ALLOWS(limits, repeats, terms->count,
                                arena_printf(reader->arena, "The number of <%s>", field->name),
                                reader_place(reader, element), reader->problems)
               ? VALUE_IS_READ
               : VALUE_IS_INVALID;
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
    case VALUE_BOOK_LINK:
        return read_link(reader, element, text, strchr(text, '/') ? doi_key_parse : isbn_parse, slot);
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
        return add_term(reader, element, field, text, slot);
    default:
        *(const char **)slot = text;
        return VALUE_IS_READ;
    }
}

ValueOutcome value_read(const KappaReader *reader, const xmlNode *element, const Field *field, void *slot,
                        const Expression *languages)
{
    bool has_language = field->kind == VALUE_TITLES || field->kind == VALUE_PARAGRAPHS;
    element_check_attributes(reader, element, has_language ? "lang" : NULL);

    bool is_rich = field->kind == VALUE_RICH_TEXT;
    bool is_prose = has_language || field->kind == VALUE_LINE;
    if (!is_rich && !check_holds_text(reader, element, is_prose))
        return VALUE_IS_INVALID;
    const char *text = is_rich ? read_rich_text(reader, element) : read_plain_text(reader, element, field, is_prose);
    if (!text)
        return VALUE_IS_EMPTY;
    return has_language ? add_text(reader, element, text, languages, slot) : store(reader, element, field, text, slot);
}
