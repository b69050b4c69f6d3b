/* The names that HTML gives to characters. */
#pragma once

#include <glib.h>

/* All of HTML 4's, and HTML 5's for Latin letters and common punctuation; else 0. The name has no & or semicolon. */
gunichar entity_character(const char *name);
