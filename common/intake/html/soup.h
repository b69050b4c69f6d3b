/* Tells the tags in tag soup from text that only looks like them, which an HTML parser would swallow. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The soup with stray "<" and "&#" escaped, and without comments, scripts, styles and the tags that frame a page.
 * Unless `keep_tags`, every other tag becomes a space. The caller frees the result. */
char *html_soup_strain(const char *soup, bool keep_tags);
