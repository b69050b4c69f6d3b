/* Keeps the tables of words in step with the catalogue, inside the transaction that changes it. */
#pragma once

#include "catalogue/record/model.h"
#include "database/database.h"

#define COPY_WORK_WORDS "COPY work_words FROM STDIN"

/* Appends a row for that COPY for each root Work in `records`, which is a List. empty_records removes the old ones. */
void search_make_rows(GString *rows, const void *records);

/* For a run that wrote by SQL, and not through catalogue_save: indexes anew what its history lists as changed. */
bool search_index_run(Database *database, gint64 run_id, GError **error);

/* Indexes the records that have no words yet. */
bool search_index_missing(Database *database, GError **error);
