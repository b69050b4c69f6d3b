/* What one version must have by itself, whatever its format, and what follows from what it has. */
#pragma once

#include "loaders/books/book_format.h"

/* Each does its work once for a part. The second completes the components that are left, and then the book. */
void component_complete(const BookReader *reader, const Version *version, Part *part);
void version_complete(const BookReader *reader, Version *version);
