/* The large files that were lately found to be unharmed, so that a viewer which asks for many ranges of one does not
 * have it read through for each. For any thread. */
#pragma once

#include "catalogue/store/stored_file.h"

typedef struct CheckedFiles CheckedFiles;

CheckedFiles *checked_files_new(void);
void checked_files_free(CheckedFiles *files);

/* Reads the file to its end, unless that was done within a minute and it has not been written to since. */
bool checked_files_check(CheckedFiles *files, StoreReader *reader, GError **error);
