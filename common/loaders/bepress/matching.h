/* Which stored issue or collection each of a ticket's is. They are known by their journal and path, so they outlast a
 * change of the site's name; and the collections of one year by their titles. */
#pragma once

#include "catalogue/catalogue.h"

typedef struct {
    gint64 journal_id;
    gint64 former_journal_id; /* if the catalogue has the journal under both names of its site; else 0 */
    const char *type;
    const char *title; /* of a collection, or NULL */
    List source_keys;  /* of its documents, as the catalogue has them */

    const char *path;       /* a second collection of a year gets "-2" after it */
    const char *stored_key; /* the result; NULL for one that is new */
} ParentMatch;

/* The journals are locked. */
bool parents_match(Database *database, Arena *arena, const List *matches, GError **error);
