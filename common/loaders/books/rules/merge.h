/* Rules 1, 5 and 8: makes one record of a family's versions. */
#pragma once

#include "loaders/books/rules/family.h"

/* Rule 5: what a file's chapters take from their book. Terms must be resolved. */
void inherit_from_book(Arena *arena, const Version *file);

/* A translation never changes a work, so a value of its own for one is a warning. The outlines must match. */
void check_translations_agree(const BookBatch *batch, const Family *family);

/* Makes or changes family->record. Rows that a reload replaces pass on their ids and stamps.
 * The family must have a master and have passed the rules; its stored versions are spent afterwards. */
void family_merge(Arena *arena, Family *family);
