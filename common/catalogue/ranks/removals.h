/* Records, versions and formats that a file brings back after a ticket has removed or erased them. */
#pragma once

#include "catalogue/catalogue.h"

/* Sets `was_removed` in each such record, with a warning. One that went whole gets its withdrawals back. */
bool removals_heed(Catalogue *catalogue, Arena *arena, const List *records, GError **error);
