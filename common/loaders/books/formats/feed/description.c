#include "loaders/books/formats/feed/description.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/feed/parts.h"
#include "loaders/books/formats/feed/values.h"
#include "loaders/support/markup.h"

#include <string.h>

static void add_series_issns(const Product *product, Element *series)
{
    List issns = product_every(product, MAP_SERIES_ISSN, series);
    LIST_EACH (const Match, match, &issns) {
        const char *issn = product_value(product, match->element, issn_parse, "series' ISSN");
        if (issn && product->version->series.count < MOST_FORMATS)
            identifier_append(product->arena, &product->version->series, issn, xml_line(match->element->node));
    }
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
        add_series_issns(product, chosen);
        const Identifier *issn = list_first(&product->version->series);
        work->series_issn = issn ? issn->value : NULL;
        work->volume = product_prose(product, MAP_SERIES_VOLUME, chosen);
    }
    LIST_EACH (const Match, series, &best)
        if (series->element != chosen)
            add_series_issns(product, series->element);
    work->volume = work->volume ? work->volume : product_prose(product, MAP_VOLUME, product->root);
}

static void describe_formats(const Product *product, const List *formats)
{
    Arena *arena = product->arena;
    const char *publisher = product_prose(product, MAP_PUBLISHER, product->root);
    const char *availability = product_text(product, MAP_AVAILABILITY, product->root);
    const char *shop =
        product_value(product, product_element(product, MAP_SHOP, product->root), url_parse, "web address");
    gint64 pages = read_page_count(product, product->root);
    LIST_EACH (Manifestation, format, formats) {
        format->publisher_name = publisher;
        format->publisher =
            publisher ? term_offer(arena, TERM_PUBLISHER, MATCH_LABEL_IF_ONE, publisher, &product->version->terms)
                      : NULL;
        format->availability = availability ? term_known(arena, availability) : NULL;
        format->bookshop_url = shop;
        format->number_of_pages = pages;
    }
}

#define STATED_BY_EVERY_FEED                                                                                    \
    (FIELD_BIT(BOOK_ISBN) | FIELD_BIT(BOOK_DOI) | FIELD_BIT(BOOK_LANGUAGE) | FIELD_BIT(BOOK_TITLE) |            \
     FIELD_BIT(BOOK_SUBTITLE) | FIELD_BIT(BOOK_ABSTRACT) | FIELD_BIT(BOOK_AUTHOR) | FIELD_BIT(BOOK_SERIES) |    \
     FIELD_BIT(BOOK_VOLUME) | FIELD_BIT(BOOK_EDITION_STATEMENT) | FIELD_BIT(BOOK_COMPONENTS) |                  \
     FIELD_BIT(BOOK_NUMBER) | FIELD_BIT(BOOK_PAGE_RANGE) | FIELD_BIT(BOOK_MEDIUM) | FIELD_BIT(BOOK_PUBLISHER) | \
     FIELD_BIT(BOOK_DATE))

void product_describe(const Product *product)
{
    product->version->states = STATED_BY_EVERY_FEED | product->version->format->also_states;
    Part *book = version_book(product->version);
    g_assert(book->expression->manifestations.count > 0);
    part_describe(product, product->root, book);
    read_subjects(product, book->work);
    read_series(product, book->work);
    book->work->edition_statement = product_prose(product, MAP_EDITION, product->root);
    const Element *contents = product_element(product, MAP_CONTENTS, product->root);
    if (contents)
        book->expression->table_of_contents_html =
            html_read_block(product->arena, markup_rich_soup(product->arena, contents->node)).markup;
    describe_formats(product, &book->expression->manifestations);
    read_relations(product);
    read_components(product);
}
