#include "loaders/books/formats/kappa/fields.h"

#include "base/text.h"

#include <stddef.h>

#define LINK(member) LEVEL_LINK, offsetof(Version, member)
#define WORK(member) LEVEL_WORK, offsetof(Work, member)
#define EXPRESSION(member) LEVEL_EXPRESSION, offsetof(Expression, member)
#define MANIFESTATION(member) LEVEL_MANIFESTATION, offsetof(Manifestation, member)

/* A manifestation's field that stands outside a format is the default for each format. */
#define IN_BOOK_OR_FORMAT (IN_BOOK | IN_BOOK_FORMAT)
#define IN_CHAPTER_OR_FORMAT (IN_CHAPTER | IN_CHAPTER_FORMAT)
#define IN_ANY_PART (IN_BOOK | IN_SECTION | IN_CHAPTER)

// clang-format off
const Field book_fields[] = {
    {"isTranslationOf",      IN_BOOK,              VALUE_BOOK_LINK,  LINK(master_id)},
    {"issn",                 IN_BOOK,              VALUE_ISSN_LINK,  LINK(issn)},

    {"igo",                  IN_BOOK,              VALUE_TERM,       WORK(igo), TERM_IGO},
    {"author",               IN_BOOK | IN_CHAPTER, VALUE_TERMS,      WORK(authors), TERM_AUTHOR},
    {"theme",                IN_BOOK | IN_CHAPTER, VALUE_TERMS,      WORK(themes), TERM_THEME},
    {"country",              IN_BOOK | IN_CHAPTER, VALUE_TERMS,      WORK(countries), TERM_COUNTRY},
    {"region",               IN_BOOK | IN_CHAPTER, VALUE_TERMS,      WORK(regions), TERM_REGION},
    {"natureOfInformation",  IN_BOOK | IN_CHAPTER, VALUE_TERMS,      WORK(forms), TERM_FORM},
    {"timeRange",            IN_BOOK | IN_CHAPTER, VALUE_LINE,       WORK(time_range)},
    {"editionStatement",     IN_BOOK,              VALUE_LINE,       WORK(edition_statement)},
    {"editionYear",          IN_BOOK,              VALUE_YEAR,       WORK(edition_year)},
    {"volume",               IN_BOOK,              VALUE_LINE,       WORK(volume)},
    {"issueNumber",          IN_BOOK,              VALUE_LINE,       WORK(issue)},
    {"continuousNumber",     IN_BOOK,              VALUE_LINE,       WORK(number)},
    {"componentContentType", IN_CHAPTER,           VALUE_LINE,       WORK(component_content_type)},

    {"language",             IN_ANY_PART,          VALUE_LANGUAGES,  LEVEL_EXPRESSION},
    {"title",                IN_ANY_PART,          VALUE_TITLES,     EXPRESSION(titles)},
    {"subtitle",             IN_BOOK | IN_CHAPTER, VALUE_TITLES,     EXPRESSION(subtitles)},
    {"abstract",             IN_BOOK | IN_CHAPTER, VALUE_PARAGRAPHS, EXPRESSION(abstracts)},
    {"doi",                  IN_BOOK | IN_CHAPTER, VALUE_DOI,        EXPRESSION(doi)},
    {"cover",                IN_BOOK,              VALUE_LINE,       EXPRESSION(cover_image)},
    {"tableOfContent",       IN_BOOK,              VALUE_RICH_TEXT,  EXPRESSION(table_of_contents_html)},
    {"creationDate",         IN_BOOK,              VALUE_TIMESTAMP,  EXPRESSION(stamps.created_at)},
    {"lastUpdate",           IN_BOOK,              VALUE_TIMESTAMP,  EXPRESSION(stamps.updated_at)},

    {"isbn13",               IN_BOOK_OR_FORMAT,    VALUE_ISBN,       MANIFESTATION(isbn13)},
    {"publisher",            IN_BOOK_OR_FORMAT,    VALUE_TERM,       MANIFESTATION(publisher), TERM_PUBLISHER},
    {"publicationDate",      IN_BOOK_OR_FORMAT,    VALUE_DATE,       MANIFESTATION(publication_date)},
    {"availability",         IN_BOOK_OR_FORMAT,    VALUE_TERM,       MANIFESTATION(availability), TERM_AVAILABILITY},
    {"availabilityIfReinstated",
                             IN_BOOK_OR_FORMAT,    VALUE_TERM,       MANIFESTATION(own_availability), TERM_AVAILABILITY},
    {"numberOfPages",        IN_BOOK_OR_FORMAT,    VALUE_COUNT,      MANIFESTATION(number_of_pages)},
    {"bookShopUrl",          IN_BOOK_OR_FORMAT,    VALUE_URL,        MANIFESTATION(bookshop_url)},
    {"filename",             IN_BOOK_OR_FORMAT |
                             IN_CHAPTER_OR_FORMAT, VALUE_LINE,       MANIFESTATION(filename)},
    {"startPage",            IN_CHAPTER_OR_FORMAT, VALUE_LINE,       MANIFESTATION(start_page)},
    {"endPage",              IN_CHAPTER_OR_FORMAT, VALUE_LINE,       MANIFESTATION(end_page)},

    {"format",               IN_BOOK | IN_CHAPTER, VALUE_FORMATS,    LEVEL_STRUCTURE},
    {"section",              IN_BOOK | IN_SECTION, VALUE_COMPONENTS, LEVEL_STRUCTURE},
    {"chapter",              IN_BOOK | IN_SECTION, VALUE_COMPONENTS, LEVEL_STRUCTURE},
    {"article",              IN_BOOK | IN_SECTION, VALUE_COMPONENTS, LEVEL_STRUCTURE},
    {0},
};
// clang-format on

G_STATIC_ASSERT(G_N_ELEMENTS(book_fields) <= 64);

const Field *field_find(const char *name)
{
    char initial = g_ascii_tolower(*name);
    for (const Field *field = book_fields; field->name; field++)
        if (*field->name == initial && g_ascii_strcasecmp(field->name, name) == 0)
            return field;
    return NULL;
}

const Field *field_nearest(const char *name, Container container)
{
    Nearest nearest = {.wanted = name};
    for (const Field *field = book_fields; field->name; field++)
        if (field->containers & container)
            nearest_offer(&nearest, field->name, field->name);
    return nearest.best ? field_find(nearest.best) : NULL;
}

const char *field_element_of(BookField wanted)
{
    static const TableId tables[] = {
        [LEVEL_WORK] = TABLE_WORK,
        [LEVEL_EXPRESSION] = TABLE_EXPRESSION,
        [LEVEL_MANIFESTATION] = TABLE_MANIFESTATION,
    };
    for (const Field *field = book_fields; field->name; field++)
        if (field->level != LEVEL_LINK && field->level != LEVEL_STRUCTURE &&
            book_field_at(tables[field->level], field->offset) == wanted)
            return field->name;
    return NULL;
}

bool field_repeats(const Field *field)
{
    switch (field->kind) {
    case VALUE_TERMS:
    case VALUE_LANGUAGES:
    case VALUE_TITLES:
    case VALUE_PARAGRAPHS:
    case VALUE_FORMATS:
    case VALUE_COMPONENTS:
        return true;
    default:
        return false;
    }
}

void *field_slot(const Field *field, const void *owner)
{
    return (char *)owner + field->offset;
}

#define VALUE(Type, field, owner) (*(Type *)field_slot((field), (owner)))

void fields_apply_defaults(Manifestation *manifestation, const Manifestation *defaults)
{
    for (const Field *field = book_fields; field->name; field++) {
        if (field->level != LEVEL_MANIFESTATION)
            continue;
        if (field->kind == VALUE_COUNT) {
            if (!VALUE(gint64, field, manifestation))
                VALUE(gint64, field, manifestation) = VALUE(gint64, field, defaults);
        } else if (field->kind == VALUE_TERM) {
            if (!VALUE(const Term *, field, manifestation))
                VALUE(const Term *, field, manifestation) = VALUE(const Term *, field, defaults);
        } else if (!VALUE(const char *, field, manifestation)) {
            VALUE(const char *, field, manifestation) = VALUE(const char *, field, defaults);
        }
    }
}
