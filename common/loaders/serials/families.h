/* Cuts a ticket's rows into batches that can each be loaded alone. A family is the rows that name each other's ISSNs,
 * or ISSNs of one serial in the catalogue; it is never divided. */
#pragma once

#include "loaders/serials/rows.h"

/* Fills `batches` with Lists of SerialRow. A family's rows keep their order. Waits for other tickets that have
 * these serials. `catalogue` is NULL when checking. */
bool serial_batches(Arena *arena, const List *rows, Catalogue *catalogue, List *batches, GError **error);

/* Appends the row's own ISSN and those that it links to. */
void serial_row_list_issns(Arena *arena, const SerialRow *row, List *issns);
