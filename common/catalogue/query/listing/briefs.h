/* Records in brief, as lists give them. */
#pragma once

#include "catalogue/query/query.h"

typedef struct {
    const char *kind; /* work or slug */
    const char *key;
    const char *match; /* how well it fits a search, or NULL */
} Hit;

/* A new array, in the order of `hits`, which come from the same Query. */
json_t *briefs_of(const Query *query, const List *hits, GError **error);
