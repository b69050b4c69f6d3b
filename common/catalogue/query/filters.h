/* What narrows a list of records, and the SQL for it. A statement has only the conditions that are asked for, so that
 * the server can start from the narrowest. */
#pragma once

#include "catalogue/query/query.h"

/* What is zero lets all through. */
typedef struct {
    const List *ids; /* of roots, as texts */
    const char *origin;
    const char *type; /* of a work, or "slug" */
    gint64 parent_id;
    const char *language; /* as the catalogue has it */
    const char *term;
    const char *since; /* a Moment's text */
    const char *slug;
} RecordFilter;

bool filter_allows_works(const RecordFilter *filter);
bool filter_allows_slugs(const RecordFilter *filter);

/* Runs `sql` with the conditions on the root work `w` in place of its comment "filters". Their values follow
 * `parameters`. The comment "filters of one" gets them in the form for testing records one by one. */
Rows *filter_works(const Query *query, const RecordFilter *filter, const char *sql, Parameters parameters,
                   GError **error);

/* The same for the slug `s`. */
Rows *filter_slugs(const Query *query, const RecordFilter *filter, const char *sql, Parameters parameters,
                   GError **error);
