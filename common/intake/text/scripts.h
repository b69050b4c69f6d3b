/* Superscripts and subscripts in plain text, where dropping their markup would turn 10⁶ into 106. */
#pragma once

#include <glib.h>

typedef enum {
    SCRIPT_NONE,
    SCRIPT_RAISED,
    SCRIPT_LOWERED,
} Script;

/* Rewrites the end of `text`, from the byte `start` on, in Unicode's raised or lowered characters; or, where it lacks
 * one, as "^x", "^(2.5)" or "_(eff)". Marks such as ® and the endings of "19th" and "Mme" stay as they are. */
void script_rewrite(GString *text, size_t start, Script script);

/* Puts a space before the byte `start` if it stands between two digits, so that two numbers do not read as one. */
void part_from_digit(GString *text, size_t start);
