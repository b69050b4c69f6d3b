/* Finding records by an identifier, or by words of their titles and their authors' names. */
#pragma once

#include "base/json.h"
#include "catalogue/query/query.h"

/* A new array of at most `limit` records in brief, the best matches first. Fails with ERROR_USAGE if `text` has no
 * word, or far too many. */
json_t *query_search(const Query *query, const char *text, size_t limit, GError **error);
