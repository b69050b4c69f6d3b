/* The parts of a record that can be taken down by themselves, and what goes with each. */
#pragma once

#include "catalogue/record/model.h"

/* A work; or one language version of it; or one format of that version. */
typedef struct {
    Work *work;
    Expression *version;   /* or NULL */
    Manifestation *format; /* or NULL */
} Scope;

Scope *scope_new(Arena *arena, Work *work, Expression *version, Manifestation *format);

/* Appends `scope` and the narrower ones of the same work. */
void scope_list_own(Arena *arena, const Scope *scope, List *scopes);

/* A set of Expressions and Manifestations. */
typedef GHashTable Cover;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Cover, g_hash_table_unref)

/* A version takes its components' expressions with it, and a format their manifestations in its medium. */
Cover *cover_of_scopes(Arena *arena, const Work *record, const List *scopes);

/* All the Expressions, or all the Manifestations, of a work and of its components. */
List expressions_within(Arena *arena, const Work *work);
List formats_within(Arena *arena, const Work *work);
