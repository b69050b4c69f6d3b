/* Crossref's mapping. */
#pragma once

#include "loaders/books/formats/feed/mapping.h"

extern const MapRow crossref_rows[];

/* The elements that describe a <book>, ending with NULL. Paths leave them out. */
extern const char *const crossref_metadata[];
