#include "loaders/books/formats/crossref/crossref.h"

#include "catalogue/terms/terms.h"
#include "intake/sniff.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/crossref/table.h"
#include "loaders/books/formats/feed/description.h"
#include "loaders/books/formats/feed/values.h"

/* What a file may hold. A <header> is OAI-PMH's, and stands for a record only if that is deleted. */
static const char *const kinds[] = {
    "book",     "journal",        "conference",  "sa_component",        "dissertation", "report-paper", "standard",
    "database", "posted_content", "peer_review", "pending_publication", "grant",        "header",       NULL,
};

typedef struct {
    Feed feed;
    const Mapping *mapping;
    Tally skipped[G_N_ELEMENTS(kinds)];
} CrossrefFeed;

static bool root_is(const xmlNode *node, const char *name)
{
    return xml_is(xmlDocGetRootElement(node->doc), name);
}

static bool has_isbn(const Version *version, const char *isbn)
{
    LIST_EACH (const ManifestationEntry, entry, &version->entries)
        if (g_strcmp0(entry->manifestation->isbn13, isbn) == 0)
            return true;
    return false;
}

/* `element` may say which medium it has. */
static Manifestation *add_format(const Product *product, Element *element)
{
    const char *medium = product_text(product, MAP_MEDIUM, element);
    ManifestationEntry *entry = version_add_entry(product->arena, product->version, "It", xml_line(element->node));
    entry->isbn_reported = true;
    entry->manifestation->medium = term_known(product->arena, medium ? medium : "medium:print");
    return entry->manifestation;
}

static void read_isbns(const Product *product, const List *isbns)
{
    Version *version = product->version;
    size_t without_medium = 0;
    LIST_EACH (const Match, match, isbns) {
        const char *isbn = product_identifier(product, match->element, isbn_parse, "ISBN");
        version->identity_in_doubt |= !isbn;
        if (!isbn || version->entries.count > MOST_FORMATS || has_isbn(version, isbn))
            continue;
        add_format(product, match->element)->isbn13 = isbn;
        without_medium += !product_text(product, MAP_MEDIUM, match->element);
    }
    if (without_medium < 2)
        return;
    problems_warning(product->problems, PROBLEM_MISSING_VALUE,
                     product_place(product, ((const Match *)list_first(isbns))->element),
                     "%zu of its ISBNs have no media_type, which makes them all print.", without_medium);
    problems_hint(product->problems, "Mark an e-book's as <isbn media_type=\"electronic\">.");
}

static void date_formats(const Product *product)
{
    bool has_one_date = product_element(product, MAP_DATE, product->root) ==
                        product_element(product, MAP_ELECTRONIC_DATE, product->root);
    const char *printed = read_date(product, MAP_DATE);
    const char *electronic = has_one_date ? printed : read_date(product, MAP_ELECTRONIC_DATE);
    LIST_EACH (Manifestation, format, &version_book(product->version)->expression->manifestations)
        format->publication_date = manifestation_is_printed(format) ? printed : electronic;
}

static void read_formats(const Product *product)
{
    List isbns = product_best(product, MAP_ISBN, product->root);
    read_isbns(product, &isbns);
    if (product->version->entries.count == 0) {
        Element *date = product_element(product, MAP_ELECTRONIC_DATE, product->root);
        add_format(product, date ? date : product->root);
    }
    date_formats(product);
    product_require_identifier(product, "Give the book itself an <isbn> or <doi_data>.");
}

static bool read_book(CrossrefFeed *crossref, const xmlNode *node, GError **error)
{
    Product product = product_start(&crossref->feed, crossref->mapping, node, "It");
    product.version->has_some_components = !root_is(node, "doi_batch");
    read_formats(&product);
    product_describe(&product);
    return crossref->feed.reader->take(crossref->feed.reader, product.version, error);
}

static void refuse_journal(Feed *feed, const xmlNode *node)
{
    Problems *problems = feed->reader->problems;
    problems_error(problems, PROBLEM_PRODUCT_NOT_SUPPORTED,
                   (Place){feed->reader->input->name, xml_line(node), .record = feed->products},
                   "It is a Crossref journal deposit, and only book deposits can be loaded.");
    problems_hint(problems,
                  "Load the journal with a serials ticket, and an issue as a journalIssue in Accession's own XML.");
    feed->reader->leave_out(feed->reader, LEFT_OUT_REFUSED);
}

static bool visit(const xmlNode *node, void *data, GError **error)
{
    CrossrefFeed *crossref = data;
    Feed *feed = &crossref->feed;
    if (xml_is(node, "book"))
        return read_book(crossref, node, error);
    if (xml_is(node, "header") && g_strcmp0(xml_attribute(feed->reader->arena, node, "status"), "deleted") != 0)
        return true;
    feed->products++;
    if (xml_is(node, "journal") && !root_is(node, "OAI-PMH")) {
        refuse_journal(feed, node);
        return true;
    }
    for (size_t kind = 0; kinds[kind]; kind++)
        if (xml_is(node, kinds[kind]))
            tally_add(&crossref->skipped[kind], node);
    feed->reader->leave_out(feed->reader, LEFT_OUT_SKIPPED);
    return true;
}

static bool read_file(BookReader *reader, GError **error)
{
    g_autoptr(Mapping) mapping = mapping_new((const MapRow *[]){crossref_rows, NULL});
    for (const char *const *name = crossref_metadata; *name; name++)
        tags_look_through(mapping->tags, *name);
    CrossrefFeed crossref = {{reader}, mapping};
    if (!feed_read(&crossref.feed, kinds, visit, &crossref, "<book> of Crossref's", error))
        return false;
    for (size_t kind = 0; kinds[kind]; kind++)
        if (crossref.skipped[kind].count > 0)
            problems_warning(
                reader->problems, PROBLEM_PRODUCT_SKIPPED, (Place){reader->input->name, crossref.skipped[kind].line},
                "Records that are no books but %s are skipped: %zu, from this line on.",
                g_str_equal(kinds[kind], "header") ? "deletions" : arena_printf(reader->arena, "<%s>", kinds[kind]),
                crossref.skipped[kind].count);
    return true;
}

static bool recognises(const Input *input)
{
    return sniff_root_is(input, (const char *[]){"doi_batch", "doi_records", "doi_record", "crossref_result",
                                                 "crossref", "OAI-PMH", NULL});
}

const BookFormat crossref_format = {
    .recognises = recognises,
    .read = read_file,
    .scope = TELLS_SOME,
    .also_states = FIELD_BIT(BOOK_LANDING_URL) | FIELD_BIT(BOOK_SERIES_ISSNS),
    .field_names = {[BOOK_MASTER_ID] = "isTranslationOf"},
};
