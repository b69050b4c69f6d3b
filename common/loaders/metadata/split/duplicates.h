/* Finds the identifiers that a file has more than once, in memory that does not grow with the file. */
#pragma once

#include "base/error.h"
#include "base/system/spill.h"

typedef struct {
    const char *identifier;
    long first; /* the first two records that have it */
    long second;
    size_t count;
} Duplicate;

typedef struct {
    Spill *lines;
    size_t count;
} Identifiers;

/* An identifier is one line of text. */
void identifiers_add(Identifiers *identifiers, const char *identifier, long record);

/* Stops if `visit` fails. */
typedef bool (*DuplicateVisitor)(const Duplicate *duplicate, void *data, GError **error);
bool identifiers_each_duplicate(const Identifiers *identifiers, DuplicateVisitor visit, void *data, GError **error);
