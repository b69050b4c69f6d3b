/* Reads an installed systemd unit with its drop-ins, from the files, so that no service manager need be running. */
#pragma once

#include <glib.h>

/* The words of each setting, by its name: a GPtrArray of texts, which each assignment adds to and an empty one clears.
 * NULL if the unit is not installed. $SYSTEMD_UNIT_PATH is honoured. */
GHashTable *unit_file_read(const char *name);
