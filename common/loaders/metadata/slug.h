/* The names of digitised objects. */
#pragma once

#include "loaders/job.h"

enum {
    LONGEST_SLUG = 255
};

/* Letters, digits, "-", "_" and ".". */
bool slug_is_well_formed(const char *text);

/* The option `prefix` without a final dot; "" if it is empty, NULL if it is not given. One that cannot begin a slug
 * is an error, and NULL. */
const char *slug_prefix_option(Job *job, Arena *arena);

/* `prefix` may be NULL or empty. with_prefix() in SQL does the same. */
const char *slug_with_prefix(Arena *arena, const char *identifier, const char *prefix);
