/* Pages of records in brief: all of them, or those that have an identifier, or words in their titles and their authors'
 * names. */
#pragma once

#include "catalogue/query/filters.h"

/* A new array: works in the order of their ids, and then slugs. With `words`, the best matches come first, and it fails
 * with ERROR_USAGE if those are none, or far too many. The page's place lives in `arena`. */
json_t *query_listing(const Query *query, const char *words, const RecordFilter *filter, Arena *arena, Page *page,
                      GError **error);
