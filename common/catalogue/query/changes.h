/* Pages of what was done to one record, oldest first. */
#pragma once

#include "base/json.h"
#include "catalogue/query/find.h"

/* A new array of changes, each with its ticket, user and time. `found` comes from the same Query. */
json_t *query_changes(const Query *query, const Found *found, Page *page, GError **error);
