/* What someone searches for, as PostgreSQL's text search takes it. */
#pragma once

#include "catalogue/query/query.h"

/* From the best to the least good. Each finds all that the one before does. */
typedef enum {
    BY_WORDS,
    BY_WORD_STARTS,
    BY_COMPONENTS,
} Closeness;

typedef struct Search Search;

/* Fails with ERROR_USAGE if `text` has no word, or far too many. */
Search *search_new(Arena *arena, const char *text, GError **error);

/* Lets it find the records whose authors are terms with these words in their labels. */
bool search_add_authors(Search *search, const Query *query, GError **error);

/* In the search's arena. */
const char *search_tsquery(const Search *search, Closeness closeness);
