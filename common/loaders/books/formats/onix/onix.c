#include "loaders/books/formats/onix/onix.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "intake/sniff.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/feed/description.h"
#include "loaders/books/formats/feed/values.h"
#include "loaders/books/formats/onix/tables.h"

typedef struct {
    Feed feed;
    Mapping *mappings[2]; /* of 2.1 and of 3, each made when it is first needed */
} OnixFeed;

/* Files are careless about their release and namespace, so the product's own shape comes first. */
static bool is_onix_3(Arena *arena, const xmlNode *product)
{
    if (xml_child(product, "ProductForm") || xml_child(product, "b012"))
        return false;
    for (const char *const *block = onix_3_blocks; *block; block++)
        if (xml_child(product, *block))
            return true;
    const char *release = xml_attribute(arena, xmlDocGetRootElement(product->doc), "release");
    return release && *release == '3';
}

static const Mapping *mapping_for(OnixFeed *onix, const xmlNode *product)
{
    bool is_3 = is_onix_3(onix->feed.reader->arena, product);
    if (onix->mappings[is_3])
        return onix->mappings[is_3];
    Mapping *mapping =
        mapping_new((const MapRow *[]){is_3 ? onix_3_rows : onix_2_rows, onix_shared_rows, onix_status_rows, NULL});
    for (const char *const *block = onix_3_blocks; *block; block++)
        tags_look_through(mapping->tags, *block);
    onix_add_short_tags(mapping->tags);
    return onix->mappings[is_3] = mapping;
}

static void read_format(const Product *product)
{
    Element *isbn = product_element(product, MAP_ISBN, product->root);
    ManifestationEntry *entry =
        version_add_entry(product->arena, product->version, "It", xml_line(product->root->node));
    Manifestation *format = entry->manifestation;
    format->medium = term_known(product->arena, product_text(product, MAP_MEDIUM, product->root));
    format->isbn13 = product_identifier(product, isbn, isbn_parse, "ISBN");
    format->publication_date = read_date(product, MAP_DATE);
    entry->isbn_line = isbn ? xml_line(isbn->node) : entry->line;
    entry->isbn_reported = true;
    product->version->identity_in_doubt = isbn && !format->isbn13;
    product_require_identifier(product, "Add a ProductIdentifier of type 15, an ISBN, or of type 06, a DOI.");
}

static bool read_product(OnixFeed *onix, const xmlNode *node, GError **error)
{
    Product product = product_start(&onix->feed, mapping_for(onix, node), node, "It");
    if (product_is_left_out(&product))
        return true;
    read_format(&product);
    product_describe(&product);
    return onix->feed.reader->take(onix->feed.reader, product.version, error);
}

static void skip_series_record(Feed *feed, const xmlNode *node)
{
    problems_warning(feed->reader->problems, PROBLEM_PRODUCT_SKIPPED,
                     (Place){feed->reader->input->name, xml_line(node), .record = ++feed->products},
                     "<%s> describes a series and no book, and is skipped.", node->name);
    feed->reader->leave_out(feed->reader, LEFT_OUT_SKIPPED);
}

static void read_default_language(Feed *feed, const xmlNode *node)
{
    Arena *arena = feed->reader->arena;
    g_free(feed->default_language);
    feed->default_language = g_strdup(text_line(arena, xml_text(arena, node)));
}

static bool visit(const xmlNode *node, void *data, GError **error)
{
    OnixFeed *onix = data;
    if (xml_is(node, "Product"))
        return read_product(onix, node, error);
    if (xml_is(node, "DefaultLanguageOfText") || xml_is(node, "m184"))
        read_default_language(&onix->feed, node);
    else if (xml_is(node, "NoProduct") || xml_is(node, "x507"))
        onix->feed.is_empty_on_purpose = true;
    else
        skip_series_record(&onix->feed, node);
    return true;
}

static bool read_file(BookReader *reader, GError **error)
{
    static const char *const names[] = {
        "Product", "DefaultLanguageOfText", "m184", "NoProduct", "x507", "MainSeriesRecord", "SubSeriesRecord", NULL,
    };
    OnixFeed onix = {{reader}};
    bool read = feed_read(&onix.feed, names, visit, &onix, "<Product>", error);
    mapping_free(onix.mappings[false]);
    mapping_free(onix.mappings[true]);
    return read;
}

static bool recognises(const Input *input)
{
    return sniff_root_is(input, (const char *[]){"ONIXMessage", "Product", NULL});
}

const BookFormat onix_format = {
    .recognises = recognises,
    .read = read_file,
    .scope = TELLS_ONE_FORMAT,
    .also_states = FIELD_BIT(BOOK_SUBJECT) | FIELD_BIT(BOOK_KEYWORD) | FIELD_BIT(BOOK_CONTENTS) |
                   FIELD_BIT(BOOK_AVAILABILITY) | FIELD_BIT(BOOK_PAGE_COUNT) | FIELD_BIT(BOOK_SHOP_URL) |
                   FIELD_BIT(BOOK_YEAR_OF_ANNUAL),
    .field_names = {[BOOK_MASTER_ID] = "RelatedWork 29"},
};
