/* Pages of the records that a metadata.split staged: its preview. */
#pragma once

#include "catalogue/query/query.h"

typedef struct {
    gint64 run_id;
    gint64 records;     /* how many it has in all */
    bool only_problems; /* those that a store of all would leave out, or that have a warning */
    bool in_full;       /* with "xml" and "cmr" */
} Preview;

/* Fills in the first two. Fails with ERROR_NOT_FOUND, saying why, if the ticket has no records staged. */
bool query_find_split(const Query *query, const char *ticket_id, Preview *preview, GError **error);

/* A new array, in the file's order. A page's key is a record's index. */
json_t *query_staged(const Query *query, const Preview *preview, Page *page, GError **error);

/* A new reference to one of them, in full. `index` is as the user wrote it. */
json_t *query_staged_record(const Query *query, const Preview *preview, const char *index, GError **error);
