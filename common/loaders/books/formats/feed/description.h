/* From a product's elements to its version, the same way for every mapping. */
#pragma once

#include "loaders/books/formats/feed/product.h"

/* All that is said of the book and its components. Its formats have been added. */
void product_describe(const Product *product);
