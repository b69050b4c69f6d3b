/* Rows in COPY's text format, a value at a time. */
#pragma once

#include <glib.h>

/* NULL is SQL's null. */
void copy_text(GString *rows, const char *text);
void copy_number(GString *rows, gint64 number);
void copy_end_row(GString *rows);
