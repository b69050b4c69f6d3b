/* Pages of whole records, in the order of their ids. */
#pragma once

#include "catalogue/query/filters.h"
#include "catalogue/record/model.h"

/* Appends root Works to `records`. */
bool query_records(const Query *query, const RecordFilter *filter, Page *page, Arena *arena, List *records,
                   GError **error);

/* The same for ids that this Query has given, as texts. */
bool query_records_by_id(const Query *query, const List *ids, bool with_components, Arena *arena, List *records,
                         GError **error);

/* Puts the records that `records` belong to, and theirs in turn, into `by_id`, whose keys are gint64s. */
bool query_parents(const Query *query, const List *records, Arena *arena, GHashTable *by_id, GError **error);

/* A new object: the labels of the terms that the records use, by id. */
json_t *query_labels(const Query *query, const List *records, GError **error);

/* The same for the records that are the values of `by_id`. */
json_t *query_labels_of_all(const Query *query, GHashTable *by_id, GError **error);
