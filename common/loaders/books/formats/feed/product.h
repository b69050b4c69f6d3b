/* A feed while it is read, and its product in hand: what the formats of feeds share. */
#pragma once

#include "base/values/identifiers.h"
#include "loaders/books/book_format.h"
#include "loaders/books/formats/feed/mapping.h"

/* What is said once for a file, at the line where it first occurs. */
typedef struct {
    size_t count;
    long line;
} Tally;

typedef struct {
    BookReader *reader;
    long products;
    bool is_empty_on_purpose;
    char *default_language; /* its header's, or NULL */
    Tally without_language;
    Tally attachments;
    Tally embargoed_texts;
} Feed;

typedef struct {
    Feed *feed;
    const Mapping *mapping;
    Arena *arena;
    Problems *problems;
    Element *root;
    Version *version;
} Product;

void tally_add(Tally *tally, const xmlNode *node);

/* Hands `visit` each element with one of the `names`, and then reports the tallies. A whole file with no product is an
 * error, which says that it has no `wanted`. */
bool feed_read(Feed *feed, const char *const *names, bool (*visit)(const xmlNode *, void *, GError **), void *data,
               const char *wanted, GError **error);

/* The feed's next product, with an empty book that messages call `label`. It is named by its identifiers. */
Product product_start(Feed *feed, const Mapping *mapping, const xmlNode *node, const char *label);

/* Reports it and leaves it out if its mapping says that it is no book, or no whole record of one. */
bool product_is_left_out(const Product *product);

/* Reports a product that gives neither an ISBN nor a DOI. */
void product_require_identifier(const Product *product, const char *hint);

/* Counts what the catalogue has no place for in a product or a component. */
void product_count_attachments(const Product *product, Element *holder);

Place product_place(const Product *product, const Element *element);

List product_best(const Product *product, MapField field, Element *from);
List product_every(const Product *product, MapField field, Element *from);

/* Of the best match, or NULL: its element; its meaning or else its text; and its text without markup. */
Element *product_element(const Product *product, MapField field, Element *from);
const char *product_text(const Product *product, MapField field, Element *from);
const char *product_prose(const Product *product, MapField field, Element *from);

/* The text of an element that is not empty, without markup. */
const char *element_prose(const Product *product, Element *element);

/* Says that a value which the book can do without is left out. `fault` completes "The ISSN 123 ...". */
void product_warn_of_value(const Product *product, Element *element, const char *noun, const char *fault);

/* The parsed text of `element`, which may be NULL. If it is invalid the result is NULL, after such a warning; or, for
 * an identifier, after an error. */
const char *product_value(const Product *product, Element *element, ValueParser parse, const char *noun);
const char *product_identifier(const Product *product, Element *element, ValueParser parse, const char *noun);

/* Whether a list of `what`, such as "contributors", is within limits.repeats. If not, an error says so. */
bool product_allows(const Product *product, const List *matches, const char *what);

/* 0 if it has none. */
gint64 read_page_count(const Product *product, Element *element);

/* Orders a list of Match by their MAP_SEQUENCE, if all have one. */
void put_in_sequence(const Product *product, List *matches);
