/* Rule 3: the serial that a book belongs to. */
#pragma once

#include "loaders/books/rules/family.h"

/* Finds the serial of each of `versions` that has an ISSN, keeps it from being removed, and sets the book's parent. */
bool link_parents(const BookBatch *batch, Database *database, const List *versions, GError **error);

/* A translation's ISSN cannot move the work to another serial, so a different one is a warning. */
void check_one_parent(const BookBatch *batch, const Family *family);
