/* What a book and its components have alike. */
#pragma once

#include "loaders/books/formats/feed/product.h"

/* Its DOI, languages, titles, abstracts and contributors. */
void part_describe(const Product *product, Element *element, Part *part);

void read_components(const Product *product);
