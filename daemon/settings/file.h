/* Reads the YAML of the settings file. */
#pragma once

#include "settings/settings.h"

/* Puts what the file at settings->path says in place of the defaults. */
bool settings_file_read(Settings *settings, GError **error);
