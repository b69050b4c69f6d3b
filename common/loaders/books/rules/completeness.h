/* What one version must have by itself, whatever its format, and what follows from what it has. */
#pragma once

#include "loaders/books/book_format.h"

/* component_complete does nothing to a part that is complete already. version_complete completes the remaining
 * components, and then the book. */
void component_complete(const BookReader *reader, const Version *version, Part *part);
void version_complete(const BookReader *reader, Version *version);

/* Steps of version_complete that products take once they are assembled. */
void version_list_isbns(Arena *arena, Version *version);
bool check_inheritance_is_bounded(const Version *version, const Limits *limits, Problems *problems);
void version_take_defaults(Arena *arena, const Version *version);
