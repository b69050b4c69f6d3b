/* Markup inside an XML value, whether it is written as elements or as escaped text. intake/html cleans the result. */
#pragma once

#include "base/arena.h"

#include <libxml/tree.h>

/* Beside child elements, which of an element's own text may hold tags too. */
typedef enum {
    SOUP_IN_ELEMENTS, /* none */
    SOUP_IN_CDATA,
    SOUP_IN_TEXT, /* all of it */
} SoupSource;

/* The element's content as tag soup. With no child element, that is its text. NULL for no element. */
const char *markup_soup(Arena *arena, const xmlNode *element, SoupSource source);

/* The element's text without its child elements' tags, and with line breaks where they make one. */
const char *markup_strip(Arena *arena, const xmlNode *element);

/* Whether text that should be plain has HTML in it. A tag that is never closed may be what the text is about, as in
 * "The <table> element". */
bool markup_is_in_text(const char *text);
