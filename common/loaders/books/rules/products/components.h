/* The components of a version that is assembled from products. */
#pragma once

#include "loaders/books/rules/identity/ties.h"

/* Gives the set's version those of its products, and the stored ones that it keeps: all of them if no product lists
 * any, or if those that do tell only of some. Says whether a product's components are left out. */
bool components_assemble(const BookBatch *batch, const TiedSet *set);

/* Copies of a stored component's manifestations, for `expression`. What they took from their book they take anew. */
void component_keep_manifestations(Arena *arena, Expression *expression, const Part *part);
