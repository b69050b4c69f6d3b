/* Users' text on its way into XML. */
#pragma once

#include "base/arena.h"
#include "base/problems.h"

/* Any UTF-8 as XML can hold it: in NFC, and without control characters, of which it warns. `field` is where it is. */
const char *xml_clean_text(Arena *arena, const char *text, const char *field, Place place, Problems *problems);
