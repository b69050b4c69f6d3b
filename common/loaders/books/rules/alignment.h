/* Two outlines side by side, so that a message can name the component that is out of place and not one after it. */
#pragma once

#include "loaders/books/version.h"

/* One line of the two columns. Either side may be NULL. */
typedef struct {
    const Part *expected;
    const Part *found;
    bool is_uncertain; /* it lies in a stretch where a component is missing or extra, and nothing shows which */
} AlignedRow;

/* Every component of both, as AlignedRow, with as few differences in kind as there can be. Where that leaves a choice,
 * as in a plain list of chapters, the likeness of titles, DOIs, file names and pages decides. */
List outlines_align(Arena *arena, const Version *model, const Version *file);

/* "extra", "missing", "other_kind", "other_level" or "uncertain"; NULL if the two sides agree. */
const char *aligned_row_difference(const AlignedRow *row);
