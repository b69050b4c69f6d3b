/* Times as events and records give them: 2026-01-05T10:00:00.120Z. */
#pragma once

typedef struct {
    char text[32];
} Moment;

Moment moment_now(void);

/* From a timestamptz as PostgreSQL prints it in UTC, in a result or in JSON. */
Moment moment_from_database(const char *text);
