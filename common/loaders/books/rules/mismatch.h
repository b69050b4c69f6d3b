/* The error component_sequence_mismatch, with the two outlines in its detail. */
#pragma once

#include "loaders/books/rules/family.h"

typedef struct {
    const char *differences; /* sentences on what is extra, missing or of another kind; empty if nothing is */
    bool is_at_position;     /* the first of them is about the components at `position`, and no others */
} MismatchHint;

/* For a file whose kinds differ from those of `model` first at `position`. The caller gives the hint. */
MismatchHint report_sequence_mismatch(const BookBatch *batch, const Version *model, const Version *file,
                                      size_t position);
