/* What the targets for tables share. */
#pragma once

#include <glib.h>

/* Reads a file's rows as a loader would, and aborts unless their cells are sound. */
void fuzz_read_table(const void *data, size_t size);

/* Puts the inside of a workbook into its container, so that a change in it is not stopped by a checksum or a sector's
 * length. The inside of an .xls is its stream of records; that of an .xlsx is the names and contents of its parts, with
 * NULs between them. */
GBytes *fuzz_pack_workbook(const void *inside, size_t size);
