#include "loaders/books/formats/feed/product.h"

#include "base/text.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/feed/embargo.h"
#include "loaders/support/markup.h"
#include "loaders/support/numbers.h"

#include <string.h>

enum {
    LONGEST_NAME = 100,
};

void tally_add(Tally *tally, const xmlNode *node)
{
    if (tally->count++ == 0)
        tally->line = xml_line(node);
}

static void report_tallies(const Feed *feed)
{
    Problems *problems = feed->reader->problems;
    const char *file = feed->reader->input->name;
    if (feed->without_language.count > 0) {
        problems_warning(problems, PROBLEM_MISSING_VALUE, (Place){file, feed->without_language.line},
                         "Products that state no language are taken as und, undetermined: %zu, from this line on.",
                         feed->without_language.count);
        problems_hint(problems, "If they are all in one language, name it in the option default_language.");
    }
    if (feed->embargoed_texts.count > 0) {
        problems_warning(problems, PROBLEM_EMBARGOED, (Place){file, feed->embargoed_texts.line},
                         "Texts that may not be shown yet, or any longer, are left out: %zu, from this line on.",
                         feed->embargoed_texts.count);
    }
    if (feed->attachments.count > 0)
        problems_warning(problems, PROBLEM_PRODUCT_SKIPPED, (Place){file, feed->attachments.line},
                         "Figures, tables and other items of a component_list are left out: %zu, from this line on.",
                         feed->attachments.count);
}

bool feed_read(Feed *feed, const char *const *names, bool (*visit)(const xmlNode *, void *, GError **), void *data,
               const char *wanted, GError **error)
{
    const BookReader *reader = feed->reader;
    size_t errors = problems_count(reader->problems, SEVERITY_ERROR);
    bool read =
        xml_read_each(reader->input, names, XML_HTML_ENTITIES, visit, data, reader->limits, reader->problems, error);
    g_clear_pointer(&feed->default_language, g_free);
    if (!read)
        return false;
    report_tallies(feed);
    if (feed->products > 0 || feed->is_empty_on_purpose || problems_count(reader->problems, SEVERITY_ERROR) > errors)
        return true;
    problems_error(reader->problems, PROBLEM_MALFORMED_FILE, (Place){reader->input->name}, "The file has no %s.",
                   wanted);
    problems_hint(reader->problems, "Check that this is the file you meant to send.");
    return true;
}

static const char *name_of(const Product *product)
{
    const char *reference = product_text(product, MAP_REFERENCE, product->root);
    const char *identifier = product_text(product, MAP_ISBN, product->root);
    identifier = identifier ? identifier : product_text(product, MAP_DOI, product->root);
    const char *name = identifier ? identifier : reference;
    if (identifier && reference && !g_str_equal(identifier, reference))
        name = arena_printf(product->arena, "%s (%s)", identifier, reference);
    return name && strlen(name) > LONGEST_NAME ? arena_take(product->arena, text_excerpt(name, LONGEST_NAME)) : name;
}

Product product_start(Feed *feed, const Mapping *mapping, const xmlNode *node, const char *label)
{
    const BookReader *reader = feed->reader;
    Version *version = book_reader_start(reader, &book_types[0], ++feed->products);
    Product product = {
        feed, mapping, reader->arena, reader->problems, element_index(reader->arena, mapping->tags, node), version};
    version->master = true;
    version->place.product = name_of(&product);
    version_add_part(reader->arena, version, NULL, version->type->name, label, xml_line(node));
    return product;
}

bool product_is_left_out(const Product *product)
{
    BookReader *reader = product->feed->reader;
    Place place = product_place(product, product->root);
    const char *unsupported = product_text(product, MAP_UNSUPPORTED, product->root);
    const char *no_book = product_text(product, MAP_NOT_A_BOOK, product->root);
    const char *form = product_text(product, MAP_FORM, product->root);
    if (product_element(product, MAP_DELETION, product->root)) {
        problems_error(product->problems, PROBLEM_PRODUCT_NOT_SUPPORTED, place,
                       "It is a deletion (notification type 05), and a feed removes nothing.");
        problems_hint(product->problems, "Leave it out. To take the book off sale, post a withdraw ticket.");
    } else if (unsupported) {
        problems_error(product->problems, PROBLEM_PRODUCT_NOT_SUPPORTED, place, "It is %s.", unsupported);
    } else if (no_book) {
        problems_warning(product->problems, PROBLEM_PRODUCT_SKIPPED, place, "It is skipped, as %s%s.", no_book,
                         form ? arena_printf(product->arena, " (product form %s)", form) : "");
        reader->leave_out(reader, LEFT_OUT_SKIPPED);
        return true;
    } else if (product_is_embargoed(product)) {
        problems_warning(product->problems, PROBLEM_EMBARGOED, place,
                         "It is skipped, as it may not be announced to the public before %s.",
                         product_text(product, MAP_ANNOUNCEMENT, product->root));
        reader->leave_out(reader, LEFT_OUT_SKIPPED);
        return true;
    } else {
        return false;
    }
    reader->leave_out(reader, LEFT_OUT_REFUSED);
    return true;
}

void product_require_identifier(const Product *product, const char *hint)
{
    if (product_element(product, MAP_ISBN, product->root) || product_element(product, MAP_DOI, product->root))
        return;
    problems_error(product->problems, PROBLEM_MISSING_VALUE, product_place(product, product->root),
                   "It has no ISBN and no DOI.");
    problems_hint(product->problems, "%s", hint);
}

void product_count_attachments(const Product *product, Element *holder)
{
    List attachments = product_every(product, MAP_ATTACHMENT, holder);
    LIST_EACH (const Match, attachment, &attachments) {
        tally_add(&product->feed->attachments, attachment->element->node);
        product->feed->reader->leave_out(product->feed->reader, LEFT_OUT_COMPONENT);
    }
}

Place product_place(const Product *product, const Element *element)
{
    return version_place(product->version, xml_line(element->node));
}

List product_best(const Product *product, MapField field, Element *from)
{
    return mapping_best(product->mapping, product->arena, field, from);
}

List product_every(const Product *product, MapField field, Element *from)
{
    return mapping_every(product->mapping, product->arena, field, from);
}

Element *product_element(const Product *product, MapField field, Element *from)
{
    List matches = product_best(product, field, from);
    const Match *first = list_first(&matches);
    return first ? first->element : NULL;
}

const char *product_text(const Product *product, MapField field, Element *from)
{
    List matches = product_best(product, field, from);
    const Match *first = list_first(&matches);
    return !first ? NULL : first->meaning ? first->meaning : element_text(product->arena, first->element);
}

const char *product_prose(const Product *product, MapField field, Element *from)
{
    Element *element = product_element(product, field, from);
    return element ? element_prose(product, element) : NULL;
}

const char *element_prose(const Product *product, Element *element)
{
    if (xmlFirstElementChild((xmlNode *)element->node))
        return html_read_line(product->arena, markup_soup(product->arena, element->node, SOUP_THROUGHOUT)).text;
    const char *text = element_text(product->arena, element);
    return !strpbrk(text, "<&") || xml_is_plain(element->node)
               ? text
               : markup_to_plain(product->arena, text, true, (const char *)element->node->name,
                                 product_place(product, element), product->problems);
}

void product_warn_of_value(const Product *product, Element *element, const char *noun, const char *fault)
{
    const char *text = element_text(product->arena, element);
    g_autofree char *excerpt = text_excerpt(text ? text : "", LONGEST_NAME);
    problems_warning(product->problems, PROBLEM_INVALID_VALUE, product_place(product, element),
                     "The %s \"%s\" %s, so it is left out.", noun, excerpt, fault);
}

const char *product_value(const Product *product, Element *element, ValueParser parse, const char *noun)
{
    const char *text = element ? element_text(product->arena, element) : NULL;
    const char *fault = NULL;
    const char *value = text ? parse(product->arena, text, &fault) : NULL;
    if (text && !value)
        product_warn_of_value(product, element, noun, fault);
    return value;
}

const char *product_identifier(const Product *product, Element *element, ValueParser parse, const char *noun)
{
    const char *text = element ? element_text(product->arena, element) : NULL;
    const char *fault = "is empty";
    const char *value = text ? parse(product->arena, text, &fault) : NULL;
    if (!element || value)
        return value;
    g_autofree char *excerpt = text_excerpt(text ? text : "", LONGEST_NAME);
    problems_error(product->problems, PROBLEM_INVALID_VALUE, product_place(product, element), "The %s \"%s\" %s.", noun,
                   excerpt, fault);
    return NULL;
}

bool product_allows(const Product *product, const List *matches, const char *what)
{
    const Limits *limits = product->feed->reader->limits;
    return (gint64)matches->count <= limits->repeats ||
           LIMIT_ALLOWS(limits, repeats, matches->count, arena_printf(product->arena, "The number of %s", what),
                        product_place(product, ((const Match *)list_first(matches))->element), product->problems);
}

typedef struct {
    Match *match;
    const char *number;
} Numbered;

static int compare_numbered(const void *a, const void *b, G_GNUC_UNUSED void *data)
{
    return text_compare_naturally(((const Numbered *)a)->number, ((const Numbered *)b)->number);
}

void put_in_sequence(const Product *product, List *matches)
{
    if (matches->count < 2)
        return;
    List all = {0};
    LIST_EACH (Match, match, matches) {
        Numbered *numbered = ARENA_NEW(product->arena, Numbered);
        *numbered = (Numbered){match, product_text(product, MAP_SEQUENCE, match->element)};
        if (!numbered->number)
            return;
        list_append(product->arena, &all, numbered);
    }
    list_sort(&all, compare_numbered, NULL);
    for (size_t i = 0; i < all.count; i++)
        matches->items[i] = ((const Numbered *)all.items[i])->match;
}

gint64 read_page_count(const Product *product, Element *element)
{
    Element *extent = product_element(product, MAP_PAGE_COUNT, element);
    const char *text = extent ? element_text(product->arena, extent) : NULL;
    gint64 count = 0;
    if (text && !number_read(text, 0, 999999, &count))
        product_warn_of_value(product, extent, "number of pages", "is not a whole number up to 999999");
    return count;
}
