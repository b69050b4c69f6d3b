/* What changed between two states of a record, as history keeps them. */
#pragma once

#include "base/json.h"

/* A new array, as diff_views gives it. The states are JSON, of a record of this kind. */
json_t *states_compare(const char *kind, const char *before, const char *after);
