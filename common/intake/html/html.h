/* The one text cleaner: tag soup, in HTML or JATS, to plain text and to markup that is safe to publish.
 * A "<" or "&" that begins no tag or entity is text, so "p < 0.05" and "AT&T" come through. */
#pragma once

#include "base/arena.h"

/* All in the arena. The first two are NULL if the soup is NULL or has no text. */
typedef struct {
    const char *text;
    const char *markup; /* balanced, with only the allowed elements, and no attribute but a link's address */

    /* The first address of a link, picture or frame that each of them lacks; or NULL. */
    const char *address_not_in_text;
    const char *address_not_in_markup;

    const char *sole_link; /* its address, if the soup is one link and nothing else */
} Html;

/* For a title or a name: the text as text_line leaves it, and inline markup alone. */
Html html_read_line(Arena *arena, const char *soup);

/* For an abstract: the text as text_block leaves it, and inline, paragraph, list and link markup. */
Html html_read_block(Arena *arena, const char *soup);

/* For a value that is kept as text alone: the same with every address spelt out, as in "here (https://example.org)". */
const char *html_read_note(Arena *arena, const char *soup);
