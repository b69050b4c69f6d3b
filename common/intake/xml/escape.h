/* Users' text on its way into XML. */
#pragma once

#include "base/arena.h"
#include "base/problems.h"

/* Any UTF-8 as XML can hold it: in NFC, and without control characters, of which it warns. `field` is where it is. */
const char *xml_clean_text(Arena *arena, const char *text, const char *field, Place place, Problems *problems);

/* Appends clean text, escaped for an element or an attribute, and on one line. */
void xml_append_text(GString *xml, const char *text);

/* Appends a literal. */
#define XML_APPEND(xml, markup) g_string_append_len((xml), "" markup, sizeof(markup) - 1)
