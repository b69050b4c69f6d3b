/* From one element of a book file to the value of its field. */
#pragma once

#include "loaders/books/formats/kappa/fields.h"

#include <libxml/tree.h>

typedef struct {
    Arena *arena;
    Problems *problems;
    Version *version;
} Reader;

typedef enum {
    VALUE_IS_EMPTY,
    VALUE_IS_INVALID, /* a problem says why */
    VALUE_IS_READ,
} ValueOutcome;

Place reader_place(const Reader *reader, const xmlNode *element);

/* Stores the value in `slot`, or adds it there if the field repeats. `language` is for a text that names none. */
ValueOutcome value_read(const Reader *reader, const xmlNode *element, const Field *field, void *slot,
                        const char *language);

/* Whether the element has neither text nor elements in it. */
bool element_is_empty(const Reader *reader, const xmlNode *element);

/* Reports each attribute but `allowed`, which may be NULL. */
void element_check_attributes(const Reader *reader, const xmlNode *element, const char *allowed);
