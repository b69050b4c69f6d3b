/* E-mail addresses in running text. */
#pragma once

#include "base/arena.h"

/* What stands where something was erased. */
#define ERASED "[erased]"

/* Appends each address in `text`, in lower case. */
void emails_find(Arena *arena, const char *text, List *addresses);

/* `text` with ERASED for each of `addresses`, a set of texts in lower case. It is `text` itself if it has none. */
const char *emails_erase(Arena *arena, const char *text, GHashTable *addresses);
