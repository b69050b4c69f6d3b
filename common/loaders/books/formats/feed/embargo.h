/* Dates before or after which a sender does not let something be shown. One that cannot be read forbids it too. */
#pragma once

#include "loaders/books/formats/feed/product.h"

/* Whether the product may not be announced to the public yet. */
bool product_is_embargoed(const Product *product);

/* The same for the element of an abstract or a table of contents, whose time may also be over. */
bool text_is_embargoed(const Product *product, const Element *text);
