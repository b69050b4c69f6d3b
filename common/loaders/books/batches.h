/* Cuts a ticket into batches that fit in memory. All the files of one book are in one batch. */
#pragma once

#include "loaders/books/inventory.h"

/* Appends Lists of Listing to `batches`. `database` is NULL when checking. */
bool batches_of_files(Database *database, Arena *arena, const Inventory *inventory, List *batches, GError **error);

/* Appends Lists of the ids of the stored books that have any of `filenames`. */
bool batches_of_records(Database *database, Arena *arena, const List *filenames, List *batches, GError **error);
