/* One run of the rules over a ticket's book files, batch by batch. */
#pragma once

#include "loaders/books/inventory.h"
#include "loaders/support/retired_dois.h"

/* `catalogue` is NULL when checking. Sets the ticket's counts of what is left out. */
bool book_run(Job *job, Catalogue *catalogue, Inventory *inventory, RetiredDois *retired, GError **error);
