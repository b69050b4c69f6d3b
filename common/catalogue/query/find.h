/* Finding a record by whatever people call it: an ISBN, ISSN, DOI, submission path, slug, term or work:17. */
#pragma once

#include "catalogue/query/query.h"

typedef struct {
    const char *kind; /* as in history: work, slug or term */
    const char *key;  /* the same; for a component, its record's */
    gint64 work_id;   /* the work that was named */
} Found;

/* Fails with ERROR_NOT_FOUND if there is none for this audience. `in_history` also finds what a revert has removed,
 * but not for the public: it may have been hidden. */
bool query_find(const Query *query, Arena *arena, const char *name, bool in_history, Found *found, GError **error);
