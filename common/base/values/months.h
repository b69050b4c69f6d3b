/* The names of months. */
#pragma once

#include <stddef.h>

/* How many languages to try. Free text gets fewer, since "ago" and "Mayo" are words in it. */
typedef enum {
    MONTHS_ENGLISH_FRENCH = 2,
    MONTHS_ALSO_SPANISH_GERMAN = 4,
} MonthLanguages;

/* From 1 to 12: the one month whose name begins with these letters, of which there are three or more; else 0.
 * They are in lower case and have no accents. */
int month_named(const char *letters, size_t length, MonthLanguages languages);

/* In English, in lower case. */
const char *month_name(int month);
