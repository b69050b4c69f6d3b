/* A translation that names its original as a work stands alone until a book with that work's identifier is loaded. Then
 * it joins that book, and its own record is deleted. */
#pragma once

#include "loaders/books/rules/family.h"

/* `records` are the batch's merged books, which are about to be saved; `families` are all its families, sound or not.
 * Moves each waiting translation into its master, which is then among `records`. Returns the records that are left
 * over, for the caller to delete. */
List late_masters_take_translations(const BookBatch *batch, const List *families, List *records);
