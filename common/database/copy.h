/* Rows in COPY's text format, a value at a time, and their way to the server. */
#pragma once

#include "database/database.h"

/* NULL is SQL's null. */
void copy_text(GString *rows, const char *text);
void copy_number(GString *rows, gint64 number);

void copy_end_row(GString *rows);

/* Runs "COPY ... FROM STDIN" with such rows, and empties `rows`. Does nothing if there are none. */
bool database_copy(Database *database, const char *sql, GString *rows, GError **error);

/* One COPY in two halves, between which the server works while the caller makes more rows. After a start that
 * succeeded, the connection can be used for nothing until the finish. */
bool database_copy_start(Database *database, const char *sql, GString *rows, GError **error);
bool database_copy_finish(Database *database, GError **error);
