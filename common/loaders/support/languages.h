/* Languages as cataloguers write them: "fre", "engfre", "fr_CA", "English and French", "anglais". */
#pragma once

#include "base/arena.h"

/* Appends the ISO 639-3 code of each language in `text` that `codes` does not have yet.
 * Returns false if some of the text names no language. */
bool languages_read(Arena *arena, const char *text, List *codes);
