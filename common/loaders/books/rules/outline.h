/* Rule 6: every version that has components has the same ordered tree of their kinds. */
#pragma once

#include "loaders/books/rules/family.h"

/* The position of the first component that differs, counted from 1 in reading order; or 0. */
size_t outline_difference(const Version *a, const Version *b);

/* Says whether the family's components can be linked by position. */
bool check_outlines_match(const BookBatch *batch, const Family *family);
