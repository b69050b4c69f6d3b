/* Tells Latin-1 from MARC-8. The one's accented letters are the other's accents, so most text decodes as both. */
#pragma once

#include <stdbool.h>

/* `bytes` is all of a record's text. `language` is its MARC code, or NULL. Returns the first byte that speaks for
 * Latin-1 if that is the likelier reading; otherwise NULL. */
const char *latin1_is_likelier(const char *bytes, const char *language);
