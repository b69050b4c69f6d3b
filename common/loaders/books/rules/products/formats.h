/* The formats of a version that is assembled from products. */
#pragma once

#include "loaders/books/rules/identity/ties.h"

/* Whether it is known only to be electronic. */
bool has_vague_medium(const Manifestation *format);

/* Gives the set's version a format for each of its products, and the stored ones that none of them replaces. They are
 * in the order of their ISBNs, unless a whole file has given them another. Returns the fields in which a product has a
 * value that is left out. */
FieldSet formats_assemble(Arena *arena, const TiedSet *set);
