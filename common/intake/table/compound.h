/* The compound file, a small FAT file system, in which an .xls workbook is one stream. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* NULL if the file has no such stream at its top level, or is damaged. `name` is ASCII. */
GByteArray *compound_file_stream(GBytes *file, const char *name);
