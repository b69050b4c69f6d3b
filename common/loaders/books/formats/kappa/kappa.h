/* Reads one book file into a Version, with no database. */
#pragma once

#include "base/limits.h"
#include "intake/input.h"
#include "loaders/books/version.h"

/* If the file is no book at all, a problem says why and *version is NULL. A version with other errors is as whole as
 * they allow, so that the rules can find more. */
bool version_read(Arena *arena, const Input *input, const Limits *limits, Problems *problems, Version **version,
                  GError **error);
