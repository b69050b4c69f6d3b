/* Dates, from the ways people write them to ISO 8601.
 * Each returns NULL for what is not one; `fault`, unless NULL, then completes "The date 12-05-2016 ...". */
#pragma once

#include "base/arena.h"

/* "2016", "2016-05" or "2016-05-12", as precise as `text` is. Any spelling with one reading is fine: 25/12/2016,
 * 12 May 2016, 1er août 2016. A time of day after an ISO date is left out. */
const char *date_parse(Arena *arena, const char *text, const char **fault);

/* The same up to the year 9999, for the end of an embargo that is meant never to end. */
const char *date_parse_far(Arena *arena, const char *text, const char **fault);

/* "2026-01-05T10:00:00.120Z". A time with no zone is UTC, and a date alone means its first moment. */
const char *timestamp_parse(Arena *arena, const char *text, const char **fault);

/* The `fault` of a date that is well written and does not exist, such as 2016-02-30. */
extern const char DATE_NOT_IN_CALENDAR[];
