/* An e-mail address that a ticket has erased stays out of the records that later files bring. */
#pragma once

#include "catalogue/catalogue.h"

/* Takes such addresses out of the records' texts as the erasure did, with a warning. */
bool erased_addresses_leave_out(Catalogue *catalogue, Arena *arena, const List *records, GError **error);
