/* The compound file, a small FAT file system, in which an .xls workbook is one stream. libgsf 1.14.50 is not used,
 * since it reads the directory by recursion, and a long one overflows the stack. */
#pragma once

#include <glib.h>

/* NULL if the file has no such stream at its top level, or is damaged. `name` is ASCII. */
GByteArray *compound_file_stream(GBytes *file, const char *name);

guint16 little_endian_16(const guint8 *bytes);
guint32 little_endian_32(const guint8 *bytes);
