/* Tag soup, as people paste it into forms, to plain text and to markup that is safe to publish.
 * A "<" or "&" that begins no tag or entity is text, so "p < 0.05" and "AT&T" come through. */
#pragma once

#include "base/arena.h"

/* Both are in the arena, and both are NULL if the soup is NULL or has no text. */
typedef struct {
    const char *text;
    const char *markup; /* balanced, with only the allowed elements, and no attribute but a link's address */
} Html;

/* For a title or a name: the text as text_line leaves it, and inline markup alone. */
Html html_read_line(Arena *arena, const char *soup);

/* For an abstract: the text as text_block leaves it, and inline, paragraph, list and link markup. */
Html html_read_block(Arena *arena, const char *soup);
