/* Pages of the vocabulary, in the order of its ids. */
#pragma once

#include "catalogue/query/query.h"

/* A new array of {"id", "scheme", "label"}. Unless they are NULL, a term must be of `scheme`, and have `words` as its
 * id or as the starts of words in its label. The page's place lives in `arena`. */
json_t *query_terms(const Query *query, const char *scheme, const char *words, Arena *arena, Page *page,
                    GError **error);
