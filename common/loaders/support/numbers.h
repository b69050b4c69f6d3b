/* Whole numbers, such as a count of pages, as people and spreadsheets write them: 120, 120.0, 1,204 or 1 204. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The text is the number and nothing else. "1,000" is refused, since it may mean one. */
bool number_read(const char *text, gint64 minimum, gint64 maximum, gint64 *number);

/* The text begins with the number, as in "12 pages" or "1,000 p.". */
bool number_read_leading(const char *text, gint64 minimum, gint64 maximum, gint64 *number);
