/* Which parts of one record a ticket names, at its level. */
#pragma once

#include "loaders/takedown/targets.h"

/* A set of Expressions and Manifestations. */
typedef GHashTable Selection;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Selection, g_hash_table_unref)

/* A version takes its components' expressions with it, and a format their manifestations in its medium. A name that
 * does not tell which version or format is meant is a problem, and selects nothing. */
Selection *selection_new(Arena *arena, Work *record, const Targets *targets, Problems *problems);

/* The work of `record` that a mention names. */
Work *mention_work(Arena *arena, const Mention *mention, Work *record);

/* All the Expressions of a work and of its components. */
List expressions_within(Arena *arena, const Work *work);
