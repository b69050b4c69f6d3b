/* Finding and showing a record by whatever people call it: an ISBN, ISSN, DOI, submission path, slug, term or work:17.
 */
#pragma once

#include "base/json.h"
#include "database/database.h"

typedef struct {
    const char *kind; /* as in history: work, slug or term */
    const char *key;  /* the same; for a component, its record's */
    gint64 work_id;   /* the work that was named */
} Found;

/* Fails with ERROR_NOT_FOUND if there is none. `in_history` also finds what a revert has removed. */
bool lookup_find(Database *database, Arena *arena, const char *name, bool in_history, Found *found, GError **error);

/* What `show --json` prints, from one snapshot of the catalogue. A new reference. */
json_t *lookup_show(Database *database, const char *name, bool with_private, GError **error);
