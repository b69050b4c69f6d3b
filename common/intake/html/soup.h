/* Tells the tags in tag soup from text that only looks like them, which an HTML parser would swallow. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The soup with stray "<" and "&#" escaped, and without comments, scripts, styles and the tags that frame a page.
 * Tags have the names of elements.h, and no attribute but an address, as `href`. Unless `keep_tags`, each becomes a
 * space and its address. The caller frees the result. */
char *html_soup_strain(const char *soup, bool keep_tags);
