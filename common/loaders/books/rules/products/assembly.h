/* Makes whole versions of a batch's products, for the rules that all formats share. A product replaces its format and
 * the version's description. The version keeps its other formats, its full texts, what the product's format has no
 * place for, and its components unless the product lists them. */
#pragma once

#include "loaders/books/rules/family.h"

/* `versions` with each set of products as one. Their terms have been resolved and their series linked. `igo` is for
 * each assembled version, or NULL. */
List products_assemble(const BookBatch *batch, const List *versions, const Term *igo);
