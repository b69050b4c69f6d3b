/* Rows in COPY's text format, a value at a time. */
#pragma once

#include <glib.h>

/* NULL is SQL's null. */
void copy_text(GString *rows, const char *text);
void copy_number(GString *rows, gint64 number);

/* A JSON object with one member. Both texts are valid UTF-8. */
void copy_pair(GString *rows, const char *key, const char *text);

void copy_end_row(GString *rows);
