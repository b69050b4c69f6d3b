/* The contributors of a book's works: the master's, and then those whom only a translation names. */
#pragma once

#include "loaders/books/rules/family.h"

/* Gives them all to the master's parts. Call it before the family's versions are linked. */
void people_merge(Arena *arena, const Family *family);

/* Gives a merged work those of a translation's contributors, `named`, whom its master lacks. */
void people_add_of_translation(Arena *arena, Work *work, const Version *translation, const List *named);
