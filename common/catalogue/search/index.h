/* Keeps the tables of words in step with the catalogue, inside the transaction that changes it. */
#pragma once

#include "catalogue/record/model.h"
#include "database/database.h"

/* Queues the words of the root Works in `records`. With `anew`, they take the place of those that the records have. */
void search_index_records(Database *database, const List *records, bool anew);

/* For a run that wrote by SQL, and not through catalogue_save: indexes anew what its history lists as changed. */
bool search_index_run(Database *database, gint64 run_id, GError **error);

/* Indexes the records that have no words yet. */
bool search_index_missing(Database *database, GError **error);
