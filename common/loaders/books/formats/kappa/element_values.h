/* From one element of a book file to the value of its field. */
#pragma once

#include "loaders/books/book_format.h"
#include "loaders/books/formats/kappa/fields.h"

#include <libxml/tree.h>

typedef struct {
    const BookReader *file;
    Arena *arena;
    Problems *problems;
    Version *version;
} KappaReader;

typedef enum {
    VALUE_IS_EMPTY,
    VALUE_IS_INVALID, /* a problem says why */
    VALUE_IS_READ,
} ValueOutcome;

Place reader_place(const KappaReader *reader, const xmlNode *element);

/* Stores the value in `slot`, or adds it there if the field repeats. A text that names no language is in the first of
 * `languages`. */
ValueOutcome value_read(const KappaReader *reader, const xmlNode *element, const Field *field, void *slot,
                        const Expression *languages);

/* Whether the element has neither text nor elements in it. */
bool element_is_empty(const KappaReader *reader, const xmlNode *element);

/* Reports each attribute but `allowed`, which may be NULL. */
void element_check_attributes(const KappaReader *reader, const xmlNode *element, const char *allowed);
