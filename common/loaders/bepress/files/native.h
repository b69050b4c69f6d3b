/* A document's native file: what its author sent, such as a photograph or the original of a PDF that the site made. */
#pragma once

#include "loaders/bepress/files/copies.h"

/* The archive's copy, or NULL: the file that the manifest names, else the one with the name or the type that the
 * document's native-url has. */
bool native_find(Copies *copies, const Document *document, const Input **native, GError **error);

/* What a download is stored as, since its address seldom has a name. */
const char *native_name(Arena *arena, const char *url);
