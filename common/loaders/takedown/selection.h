/* Which parts of one record a ticket names, at its level. */
#pragma once

#include "catalogue/ranks/scope.h"
#include "loaders/takedown/targets.h"

/* A Scope for each name. One that does not tell which version or format is meant is a problem, and has none. */
List selection_scopes(Arena *arena, Work *record, const Targets *targets, Problems *problems);

/* The work of `record` that a mention names. */
Work *mention_work(Arena *arena, const Mention *mention, Work *record);
