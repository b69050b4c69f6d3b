/* The error component_sequence_mismatch, with the two outlines in its detail. */
#pragma once

#include "loaders/books/rules/family.h"

/* For a file that differs from `model` first at `position`. Returns sentences for the hint, which the caller gives:
 * they say which components are extra, missing or of another kind, and are empty if none is. */
const char *report_sequence_mismatch(const BookBatch *batch, const Version *model, const Version *file,
                                     size_t position);
