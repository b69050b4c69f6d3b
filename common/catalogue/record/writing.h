/* Rows on their way into their tables, a few statements for each. */
#pragma once

#include "catalogue/record/rows.h"
#include "database/database.h"

/* Queues the StoredRows of one table, in their order. */
void rows_insert(Database *database, TableId table, const List *rows);

/* The same for works, each of which takes the place of the one that has its id, if there is one. */
void works_replace(Database *database, const List *rows);
