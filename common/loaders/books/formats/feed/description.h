/* From a product's elements to its version, the same way for every mapping. */
#pragma once

#include "loaders/books/formats/feed/product.h"

/* All that is said of the book and its components. Its formats have been added. */
void product_describe(const Product *product);

/* Its DOI, languages, titles, abstracts and contributors. */
void part_describe(const Product *product, Element *element, Part *part);

void read_languages(const Product *product, Element *element, Part *part);

/* Titles, subtitles and abstracts. */
void read_texts(const Product *product, Element *element, const Part *part);

/* What the element of a title spells, or NULL. */
const char *read_title(const Product *product, Element *title);

void read_contributors(const Product *product, Element *element, Work *work);
void read_subjects(const Product *product, Work *work);
void read_components(const Product *product);

/* Its originals, and the links of its first format. */
void read_relations(const Product *product);

/* The product's date in `field`, as precise as it is given; or NULL. */
const char *read_date(const Product *product, MapField field);

/* 0 if it has none. */
gint64 read_page_count(const Product *product, Element *element);

/* Orders a list of Match by their MAP_SEQUENCE, if all have one. */
void put_in_sequence(const Product *product, List *matches);
