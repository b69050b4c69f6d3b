/* Pages of whole records, in the order of their ids. */
#pragma once

#include "catalogue/query/query.h"
#include "catalogue/record/model.h"

/* What is zero lets all through. */
typedef struct {
    const List *ids; /* of roots, as texts */
    const char *origin;
    const char *type;
    gint64 parent_id;
} RecordFilter;

/* Appends root Works to `records`. */
bool query_records(const Query *query, const RecordFilter *filter, Page *page, Arena *arena, List *records,
                   GError **error);

/* A new object: the labels of the records' authors, by term. */
json_t *query_author_labels(const Query *query, const List *records, GError **error);
