/* What changed between two states of a record, as history keeps them. */
#pragma once

#include "base/arena.h"
#include "base/json.h"

/* The pieces of the two states so far: see the SQL function state_pieces. Zeroed, it has none. */
typedef struct {
    Arena *arena;
    List before; /* StoredRow, like the next */
    List after;
} StatePair;

void state_pair_clear(StatePair *pair);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StatePair, state_pair_clear)

/* Adds pieces of a work's states. Either may be NULL. */
void state_pair_add(StatePair *pair, const char *before, const char *after);

/* Takes the last pieces, of a record of this kind, and clears the pair. Gives a new array, as diff_views fills it,
 * which is empty if there were no states. */
json_t *state_pair_compare(StatePair *pair, const char *kind, const char *before, const char *after);
