/* What goes into each batch of a books ticket. All the versions of one book are in one batch. */
#pragma once

#include "loaders/books/inventory.h"

/* Fills `batches` with Lists of Listing, once no other ticket has their books. `catalogue` is NULL when checking. */
bool book_batches_of_files(Catalogue *catalogue, Arena *arena, const Inventory *inventory, List *batches,
                           GError **error);

/* The same with Lists of the ids of the stored books that have any of `filenames`. */
bool book_batches_of_records(Database *database, Arena *arena, const List *filenames, List *batches, GError **error);
