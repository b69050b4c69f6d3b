/* A product's components. They are added side by side, each with the level that it claims; the rules nest them. */
#include "loaders/books/formats/feed/parts.h"

#include "base/text.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/feed/values.h"

#include <string.h>

/* Where an item says that it stands. */
typedef struct {
    const char *sequence;
    gint64 depth;
    Part *part;
    bool has_kind;
} Position;

static Position position_of(const Product *product, Element *item)
{
    Position position = {product_text(product, MAP_SEQUENCE, item), 1};
    Element *depth = product_element(product, MAP_DEPTH, item);
    if (depth && !text_to_integer(element_text(product->arena, depth), 1, 99, &position.depth))
        product_warn_of_value(product, depth, "level", "is not a number from 1");
    return position;
}

static bool is_within(const Position *item, const Position *holder)
{
    if (!item->sequence || !holder->sequence)
        return item->depth > holder->depth;
    return g_str_has_prefix(item->sequence, holder->sequence) && item->sequence[strlen(holder->sequence)] == '.';
}

/* That of the product's own format, so that it stays the same when the version gets others. */
static const Term *medium_of_components(const Version *version)
{
    const List *formats = &version_book(version)->expression->manifestations;
    LIST_EACH (const Manifestation, format, formats)
        if (!manifestation_is_printed(format))
            return format->medium;
    return ((const Manifestation *)list_first(formats))->medium;
}

static void read_pages(const Product *product, Element *item, const Part *part)
{
    Manifestation pages = {
        .start_page = product_text(product, MAP_FIRST_PAGE, item),
        .number_of_pages = read_page_count(product, item),
        .medium = medium_of_components(product->version),
    };
    List ends = product_best(product, MAP_LAST_PAGE, item);
    LIST_EACH (const Match, end, &ends)
        pages.end_page = element_text(product->arena, end->element);
    if (pages.start_page || pages.end_page || pages.number_of_pages || !g_str_equal(part->work->type, "section"))
        manifestation_copy(product->arena, part->expression, &pages);
}

static void leave_out_untitled(const Product *product, Element *item)
{
    problems_warning(product->problems, PROBLEM_MISSING_VALUE, product_place(product, item),
                     "A component has no title, and is left out.");
    product->feed->reader->leave_out(product->feed->reader, LEFT_OUT_COMPONENT);
}

static void read_doi(const Product *product, Element *element, Part *part)
{
    Element *doi = product_element(product, MAP_DOI, element);
    if (!doi)
        return;
    part->doi_line = xml_line(doi->node);
    part->expression->doi = product_identifier(product, doi, doi_parse, "DOI");
    doi_warn_if_doubtful(part->expression->doi, product_place(product, doi), product->problems);
    part->reported[BOOK_DOI] = !part->expression->doi;
    product->version->outline_in_doubt |= !part->expression->doi;
    part->expression->landing_url =
        product_value(product, product_element(product, MAP_LANDING_URL, element), url_parse, "DOI's address");
}

void part_describe(const Product *product, Element *element, Part *part)
{
    read_doi(product, element, part);
    read_languages(product, element, part);
    read_titles(product, element, part);
    read_abstracts(product, element, part);
    read_contributors(product, element, part->work);
    product_count_attachments(product, element);
}

void read_components(const Product *product)
{
    Version *version = product->version;
    List items = product_best(product, MAP_COMPONENT, product->root);
    put_in_sequence(product, &items);
    List holders = {0};
    for (size_t i = 0; i < items.count; i++) {
        Element *item = ((const Match *)items.items[i])->element;
        Position *position = ARENA_NEW(product->arena, Position);
        *position = position_of(product, item);
        while (holders.count > 0 && !is_within(position, holders.items[holders.count - 1]))
            holders.count--;
        if (!product_element(product, MAP_TITLE, item)) {
            leave_out_untitled(product, item);
            continue;
        }
        if (!LIMIT_ALLOWS(product->feed->reader->limits, nesting, holders.count + 1, "The depth of the components",
                          product_place(product, item), product->problems)) {
            version->outline_in_doubt = true;
            return;
        }
        const Position *holder = holders.count > 0 ? holders.items[holders.count - 1] : NULL;
        if (holder && !holder->has_kind)
            holder->part->work->type = "section";

        const char *kind = product_text(product, MAP_KIND, item);
        Part *part = version_add_part(product->arena, version, version_book(version), kind ? kind : "chapter",
                                      "A component", xml_line(item->node));
        part->level = version->has_some_components ? (size_t)position->depth : holders.count + 1;
        part->work->number = product_prose(product, MAP_NUMBER, item);
        part_describe(product, item, part);
        read_pages(product, item, part);
        position->part = part;
        position->has_kind = kind != NULL;
        list_append(product->arena, &holders, position);
    }
}
