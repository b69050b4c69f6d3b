/* One record with those around it, as `show --json` prints it. */
#pragma once

#include "base/json.h"
#include "catalogue/query/find.h"

/* A new reference. `found` comes from the same Query, and is not from history. Only staff may ask `with_private`. */
json_t *query_show(const Query *query, const Found *found, bool with_private, GError **error);
