/* What changed between two views of a record. */
#pragma once

#include "base/json.h"

/* A new array of {"path", "from", "to"}. Parts are paired by id and named as a cataloguer would:
 * components[2].expressions[fr].manifestations[pdf].filename. No id appears, so a dry run gives what the real run
 * will; and of the key "private" it is only said that it changed. */
json_t *diff_views(json_t *before, json_t *after);
