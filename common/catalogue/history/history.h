/* Reading history: what a run did to each record. Counts and diffs both come from here. */
#pragma once

#include "base/json.h"
#include "base/system/spill.h"
#include "catalogue/history/states.h"
#include "database/database.h"

/* Appends the run's records, as an event lists them, to `records`, and stops soon after `enough` bytes.
 * Of a long list, the records that changed come first. Adds the number of each action to `counts`. */
bool history_of_run(Database *database, gint64 run_id, size_t enough, Spill *records, json_t *counts, GError **error);

/* What a record is known by for ever, from its kind and key in history: "work:17", a slug or a term. A new string. */
char *history_record_key(const char *kind, const char *key);

/* A new {"id", "title", "action", "changes"}, from a row that starts with the columns of run_history.sql; or NULL if
 * the entry goes on in the next row. `pair` is a StatePair that holds it until then. */
json_t *history_describe(const Rows *row, void *pair);

/* The same, with "key". */
json_t *history_describe_with_key(const Rows *row, void *pair);

/* All of them, as an SQL array. */
#define HISTORY_ACTIONS "{created,updated,deleted,unchanged}"
