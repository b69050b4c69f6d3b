/* The contributors of a book's works: the master's, and then those whom only a translation names. */
#pragma once

#include "loaders/books/rules/family.h"

/* Gives them all to the master's parts. Call it before the family's versions are linked. */
void people_merge(Arena *arena, const Family *family);
