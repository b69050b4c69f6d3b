/* Times as events and records give them: 2026-01-05T10:00:00.120Z. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char text[32];
} Moment;

/* What its text has besides digits. */
#define MOMENT_MARKS "-T:.Z"

Moment moment_now(void);

/* From Unix time in milliseconds. What lies outside the years 1970 to 9999 is taken to their edge. */
Moment moment_at(gint64 milliseconds);

/* The present, in the same unit. */
gint64 moment_clock(void);

/* The reverse of moment_at, for any year from 1. */
gint64 moment_milliseconds(const char *text);

/* From a timestamptz as PostgreSQL prints it in UTC, in a result or in JSON. */
Moment moment_from_database(const char *text);

#define MOMENT_FORMS \
    "a time such as 2026-01-05 or 2026-01-05T10:00, in UTC unless it has a zone, or an age such as 90m, 2h or 7d"

/* Reads one of those, as Unix time in milliseconds. */
bool moment_parse(const char *text, gint64 *milliseconds);
