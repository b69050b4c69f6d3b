/* The last file does not simply win: what staff have decided about a record ranks above what any file says of it.
 *
 * A loader gets a record as its files left it, and changes it as the ticket's files say. On its way into
 * catalogue_save, the higher ranks are laid over it again, with a warning of what they overrule. So no loader knows of
 * them, and none can lift one. */
#pragma once

#include "catalogue/catalogue.h"

void ranks_free(Ranks *ranks);

/* Asks whether anything was ever removed or erased, in the round trip of the next statement. */
void ranks_look_ahead(Catalogue *catalogue);

/* For a record that was fetched for a change, and has its `original`. */
void ranks_uncover(Arena *arena, const Work *record);

/* For records whose rows all have ids, parents before their members. */
bool ranks_apply(Catalogue *catalogue, Arena *arena, const List *records, GError **error);

/* After a revert, which writes records by SQL: saves those that no longer agree with their parent's withdrawal. */
bool ranks_settle_members(Catalogue *catalogue, GError **error);

/* Warns that a record's withdrawals stand. `outcome` completes "..., so ". */
void ranks_warn_of_withdrawals(Problems *problems, Arena *arena, const Work *record, const char *outcome);
