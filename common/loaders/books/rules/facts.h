/* What describes a book, field by field, for merging and comparing two descriptions of it. */
#pragma once

#include "loaders/books/version.h"

/* Each says what the two pointers of a function point to. */
typedef enum {
    FACTS_OF_WORK,
    FACTS_OF_EXPRESSION,
    FACTS_OF_MANIFESTATION,
} FactLevel;

/* Gives `to` those of `fields` for which it has no value. Lists are shared, not copied. */
void facts_fill(FactLevel level, void *to, const void *from, FieldSet fields);

/* The fields in which `other` has a value that `kept` does not have, or has in another order. */
FieldSet facts_lacking(FactLevel level, const void *kept, const void *other);

/* The same for two lists of Contributor. */
bool contributors_lack(const List *kept, const List *other);
