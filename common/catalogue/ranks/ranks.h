/* Staff decisions about a record, such as withdrawals and erasures, rank above what any file says of it.
 *
 * A loader gets a record as its files left it, and changes it as the ticket's files say. catalogue_save then applies
 * the staff decisions again, and warns of what they overrule. So loaders neither know of them nor can undo them. */
#pragma once

#include "catalogue/catalogue.h"

void ranks_free(Ranks *ranks);

/* Asks whether anything was ever removed or erased, in the round trip of the next statement. */
void ranks_look_ahead(Catalogue *catalogue);

/* Restores the values that files gave a record, where a withdrawal hides them. The record must have been fetched for a
 * change, and have its `original`. */
void ranks_uncover(Arena *arena, const Work *record);

/* Applies the staff decisions to `records`. All their rows must have ids, and parents must precede their members. */
bool ranks_apply(Catalogue *catalogue, Arena *arena, const List *records, GError **error);

/* After a revert, which writes records by SQL: saves those that no longer agree with their parent's withdrawal. */
bool ranks_settle_members(Catalogue *catalogue, GError **error);

/* Warns that a record's withdrawals stand. `outcome` completes "..., so ". */
void ranks_warn_of_withdrawals(Problems *problems, Arena *arena, const Work *record, const char *outcome);
