/* The names and codes of a product that turn out to be terms of the vocabulary. */
#pragma once

#include "loaders/books/version.h"

/* After terms_resolve: links those that are terms, and leaves the rest as names and subjects. */
void offered_terms_settle(Arena *arena, const Version *product);
