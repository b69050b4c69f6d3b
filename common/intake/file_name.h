/* The names of files, as folders, archives and URLs have them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* A file's name as UTF-8 in NFC. Bytes that are not UTF-8 are taken to be in `legacy_encoding`. The caller frees it. */
char *file_name_decode(const char *bytes, const char *legacy_encoding);

/* Whether any part of a path is what a desktop or an editor leaves behind. */
bool file_name_is_junk(const char *path);
