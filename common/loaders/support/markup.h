/* Markup inside a value, whether it is written as XML elements or as text, on its way through intake/html. */
#pragma once

#include "base/problems.h"
#include "intake/html/html.h"

#include <libxml/tree.h>

/* Beside child elements, which of an element's own text may hold tags too. */
typedef enum {
    SOUP_IN_ELEMENTS, /* none */
    SOUP_IN_CDATA,
    SOUP_IN_TEXT,    /* all of it */
    SOUP_THROUGHOUT, /* and that of the elements in it */
} SoupSource;

/* The element's content as tag soup. With no child element, that is its text. NULL for no element. */
const char *markup_soup(Arena *arena, const xmlNode *element, SoupSource source);

/* The same for a field that keeps its markup, such as a table of contents. */
const char *markup_rich_soup(Arena *arena, const xmlNode *element);

/* Plain text, as markup that shows it with its lines. */
const char *markup_of_lines(Arena *arena, const char *text);

/* For a field that holds plain text alone. Markup in it is a warning, which calls the field `subject`. */
const char *markup_to_plain(Arena *arena, const char *soup, bool one_line, const char *subject, Place place,
                            Problems *problems);

/* For a field that keeps its markup: warns if that lacks an address of the soup's. */
void markup_warn_of_loss(Html html, const char *subject, Place place, Problems *problems);
