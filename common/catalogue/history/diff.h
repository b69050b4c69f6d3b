/* What changed between two views of a record. */
#pragma once

#include "base/json.h"

/* Appends {"path", "from", "to"} to `changes`, with paths that go on from `path`. Parts are paired by id and named as a
 * cataloguer would: components[2].expressions[fr].manifestations[pdf].filename. No id appears, so a dry run gives what
 * the real run will; and of the key "private" it is only said that it changed. A view is NULL if its work is absent. */
void diff_views(json_t *changes, const char *path, json_t *before, json_t *after);
