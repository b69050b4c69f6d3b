/* What staff have withdrawn. A root lists its withdrawals, each as the id of a row and the name of that row's Scope:
 * "record", "version fr", "format 9790000001015", "component 10.5555/seas-1". One holds for the row with that id, and
 * for any with that name, so it outlasts a load that renames the row, or drops it and brings it back.
 * A bepress record whose issue or journal is withdrawn has the withdrawal "parent". */
#pragma once

#include "catalogue/ranks/scope.h"

/* These two are for a fetched record, and for Scopes of it. Reinstating one also lifts the narrower ones of the same
 * work, but not those of its components. */
void withdrawals_add(Arena *arena, Work *record, const List *scopes);
void withdrawals_lift(Arena *arena, Work *record, const List *scopes);

/* Gives a record the withdrawal "parent", or takes it away. One that has `moved` out of a withdrawn parent stays
 * withdrawn, on its own. */
void withdrawals_follow_parent(Arena *arena, Work *record, bool is_withdrawn, bool moved);

/* Gives each format the availability that its file gave it. */
void withdrawals_uncover(Arena *arena, const Work *record);

/* The reverse, for a record whose rows all have ids. Returns in how many formats this overrules a file of the ticket.
 */
size_t withdrawals_cover(Arena *arena, Work *record);

/* Their names, in order and without repeats. */
List withdrawal_names(Arena *arena, const Work *record);
