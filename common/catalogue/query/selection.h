/* Which records someone asks for in bulk: by name, by ticket and by time. */
#pragma once

#include "base/json.h"
#include "catalogue/query/query.h"

/* A record must pass each condition. What is NULL lets all through. */
typedef struct {
    const List *ids;     /* of roots, as texts */
    const List *slugs;   /* given if and only if `ids` is */
    const char *origins; /* as an SQL array */
    const char *ticket;
    const char *since;
} Selection;

typedef struct {
    gint64 id;
    gint64 works; /* itself and its components */
} Selected;

/* Selected, in the order of their ids. Fails with ERROR_NOT_FOUND if the ticket never completed. */
GArray *query_select(const Query *query, const Selection *selection, GError **error);

/* Visits each of the selection's slugs as one column, which has it as `show --json` does. */
bool query_each_slug(const Query *query, const Selection *selection, RowVisitor visit, void *data, GError **error);

/* Appends the ids, as texts, of all that belongs to the root `id` and has one of `origins` and a language version. */
bool query_members(const Query *query, const char *id, const char *origins, Arena *arena, List *ids, GError **error);

/* A new object, by the id of each serial among `ids` and then by language, of its first and last electronic issue:
 * {"first": {"date", "volume", "issue"}, "last": ...}. */
json_t *query_coverage(const Query *query, const List *ids, GError **error);
