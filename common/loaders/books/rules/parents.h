/* Rule 3: the serial that a book belongs to. */
#pragma once

#include "loaders/books/rules/family.h"

/* Asks for the serials of those `versions` that have an ISSN, as catalogue_find does. */
Answer *find_parents(const BookBatch *batch, Catalogue *catalogue, const List *versions);

/* Keeps those that were found from being removed, and sets each book's parent. */
bool link_parents(const BookBatch *batch, Catalogue *catalogue, const Answer *found, const List *versions,
                  GError **error);

/* A translation's ISSN cannot move the work to another serial, so a different one is a warning. */
void check_one_parent(const BookBatch *batch, const Family *family);
