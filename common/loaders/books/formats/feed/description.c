#include "loaders/books/formats/feed/description.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "formats/onix/codes.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/feed/parts.h"
#include "loaders/books/formats/feed/values.h"

#include <string.h>

/* "2025", or a span: "2024-2025". */
static const char *years_parse(Arena *arena, const char *text, const char **fault)
{
    *fault = "is not written as YYYY or YYYY-YYYY";
    if (!g_regex_match_simple("^[12][0-9]{3}([-/\u2013]([12][0-9])?[0-9]{2})?$", text, 0, 0))
        return NULL;
    const char *last = text[strlen("YYYY")] ? g_utf8_next_char(text + strlen("YYYY")) : NULL;
    if (!last)
        return text;
    gint64 first = g_ascii_strtoll(text, NULL, 10);
    gint64 end = g_ascii_strtoll(last, NULL, 10);
    end = end < 100 ? first + (end - first % 100 + 100) % 100 : end;
    return arena_printf(arena, "%" G_GINT64_FORMAT "-%" G_GINT64_FORMAT, first, end);
}

/* `media` is NULL for a series that is not the book's main one. */
static void add_series_issns(const Product *product, Element *series, List *media)
{
    List issns = product_every(product, MAP_SERIES_ISSN, series);
    LIST_EACH (const Match, match, &issns) {
        const char *issn = product_value(product, match->element, issn_parse, "series' ISSN");
        if (!issn || product->version->series.count == MOST_FORMATS)
            continue;
        identifier_append(product->arena, &product->version->series, issn, xml_line(match->element->node));
        if (media && !pairs_get(media, issn))
            pairs_add(product->arena, media, issn, match->meaning);
    }
}

/* A book that has a number in its series may be a part of a work of several volumes too. */
static void read_numbers(const Product *product, Work *work, const char *in_series)
{
    const char *own = product_prose(product, MAP_VOLUME, product->root);
    work->volume = in_series ? in_series : own;
    work->part_number = g_strcmp0(own, work->volume) != 0 ? own : NULL;
    Element *year = product_element(product, MAP_YEAR_OF_ANNUAL, product->root);
    work->year_of_annual = product_value(product, year, years_parse, "year of the annual");
}

/* A book has one series. Senders list equal ones in no order, so their titles decide. The others' ISSNs may still
 * link it to a serial. */
static void read_series(const Product *product, Work *work)
{
    List best = product_best(product, MAP_SERIES, product->root);
    Element *chosen = NULL;
    LIST_EACH (const Match, series, &best) {
        Element *element = product_element(product, MAP_SERIES_TITLE, series->element);
        const char *title = element ? read_title(product, element) : NULL;
        if (!work->series_title || (title && strcmp(title, work->series_title) < 0)) {
            chosen = series->element;
            work->series_title = title;
        }
    }
    if (chosen) {
        add_series_issns(product, chosen, &work->series_issns);
        const Identifier *issn = list_first(&product->version->series);
        work->series_issn = issn ? issn->value : NULL;
    }
    LIST_EACH (const Match, series, &best)
        if (series->element != chosen)
            add_series_issns(product, series->element, NULL);
    read_numbers(product, work, chosen ? product_prose(product, MAP_SERIES_VOLUME, chosen) : NULL);
}

/* Words in the place of the number, as in "2nd revised", are a statement. */
static void read_edition(const Product *product, Work *work)
{
    Element *element = product_element(product, MAP_EDITION_NUMBER, product->root);
    const char *number = element ? element_prose(product, element) : NULL;
    work->edition_statement = product_prose(product, MAP_EDITION, product->root);
    if (!number || text_to_integer(number, 0, 9999, &work->edition_number))
        return;
    if (!number[strspn(number, G_CSET_DIGITS)])
        product_warn_of_value(product, element, "edition number", "has more than four digits");
    else if (!work->edition_statement)
        work->edition_statement = number;
}

/* NULL if the product states none. */
static const OnixStatus *read_status(const Product *product)
{
    const char *code = product_text(product, MAP_STATUS, product->root);
    if (g_strcmp0(code, ONIX_STATUS_UNKNOWN) == 0)
        product->version->status_hint = HINT_UNKNOWN;
    else if (!code && product_element(product, MAP_CONFIRMATION, product->root))
        product->version->status_hint = HINT_CONFIRMED;
    return onix_status_find(code ? arena_printf(product->arena, "%02d", (int)g_ascii_strtoll(code, NULL, 10)) : NULL);
}

static void describe_formats(const Product *product, const List *formats)
{
    Arena *arena = product->arena;
    const char *publisher = product_prose(product, MAP_PUBLISHER, product->root);
    publisher = g_strcmp0(publisher, NO_PUBLISHER) == 0 ? NULL : publisher;
    const OnixStatus *status = read_status(product);
    const char *shop =
        product_value(product, product_element(product, MAP_SHOP, product->root), url_parse, "web address");
    gint64 pages = read_page_count(product, product->root);
    LIST_EACH (Manifestation, format, formats) {
        format->publisher_name = publisher;
        format->publisher =
            publisher ? term_offer(arena, TERM_PUBLISHER, MATCH_LABEL_IF_ONE, publisher, &product->version->terms)
                      : NULL;
        format->availability = status ? term_known(arena, status->availability) : NULL;
        format->publishing_status = status && !status->is_usual ? status->code : NULL;
        format->bookshop_url = shop;
        format->number_of_pages = pages;
    }
}

#define STATED_BY_EVERY_FEED                                                                                    \
    (FIELD_BIT(BOOK_ISBN) | FIELD_BIT(BOOK_DOI) | FIELD_BIT(BOOK_LANGUAGE) | FIELD_BIT(BOOK_TITLE) |            \
     FIELD_BIT(BOOK_SUBTITLE) | FIELD_BIT(BOOK_ABSTRACT) | FIELD_BIT(BOOK_AUTHOR) | FIELD_BIT(BOOK_SERIES) |    \
     FIELD_BIT(BOOK_VOLUME) | FIELD_BIT(BOOK_EDITION_STATEMENT) | FIELD_BIT(BOOK_COMPONENTS) |                  \
     FIELD_BIT(BOOK_NUMBER) | FIELD_BIT(BOOK_PAGE_RANGE) | FIELD_BIT(BOOK_MEDIUM) | FIELD_BIT(BOOK_PUBLISHER) | \
     FIELD_BIT(BOOK_DATE) | FIELD_BIT(BOOK_EDITION_NUMBER) | FIELD_BIT(BOOK_PART_NUMBER))

void product_describe(const Product *product)
{
    product->version->states = STATED_BY_EVERY_FEED | product->version->format->also_states;
    Part *book = version_book(product->version);
    g_assert(book->expression->manifestations.count > 0);
    part_describe(product, product->root, book);
    read_subjects(product, book->work);
    read_series(product, book->work);
    read_edition(product, book->work);
    book->expression->table_of_contents_html = read_contents(product);
    describe_formats(product, &book->expression->manifestations);
    read_relations(product);
    read_components(product);
}
