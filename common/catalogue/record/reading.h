/* Reading many records at once, a table at a time, which is several times as fast as reading their states. */
#pragma once

#include "catalogue/record/model.h"
#include "database/database.h"

typedef enum {
    READ_WHOLE = 0,
    READ_AS_PUBLIC = 1 << 0, /* as the SQL function public_state leaves them */
    READ_NO_COMPONENTS = 1 << 1,
    READ_PUBLIC_FIELDS = 1 << 2, /* of bepress fields, only the public ones */
    READ_UNMASKED = 1 << 3,      /* with READ_AS_PUBLIC: texts stay whole */
} ReadFlags;

/* Appends the roots that have these `ids`, which are texts, in the order of their ids. It takes a statement for each
 * table, in four round trips, and locks nothing, so the caller has a snapshot, or has the records locked. */
bool records_read(Database *database, Arena *arena, const List *ids, ReadFlags flags, List *records, GError **error);
