/* Merging and comparing two descriptions of a book, by the book fields of record.def.
 * Each function takes two structs of `table`. */
#pragma once

#include "loaders/books/version.h"

/* Gives `to` those of `fields` for which it has no value. Lists are shared, not copied. */
void fields_fill(TableId table, void *to, const void *from, FieldSet fields);

/* The fields in which `other` has a value that `kept` does not have, or has in another order. */
FieldSet fields_lacking(TableId table, const void *kept, const void *other);

/* The same for two lists of Contributor. */
bool contributors_lack(const List *kept, const List *other);
