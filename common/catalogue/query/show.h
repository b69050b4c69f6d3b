/* One record with those around it, as `show --json` prints it. */
#pragma once

#include "base/json.h"
#include "catalogue/query/find.h"
#include "catalogue/record/view_text.h"

/* A new reference. `found` comes from the same Query, and is not from history. */
json_t *query_show(const Query *query, const Found *found, GError **error);

/* The same as text on one line. A journal of any size takes the memory of a page of it. */
bool query_show_in_pieces(const Query *query, const Found *found, PieceWriter write, void *data, GError **error);
