/* What a value in the settings file may be written as: with secrets brought in, and with a unit. */
#pragma once

#include "base/error.h"

/* Replaces ${env:NAME} and ${credential:NAME}; $${ is a plain ${. Credentials are files in systemd's
 * $CREDENTIALS_DIRECTORY, or else in `folder`/credentials. The caller frees the result. */
char *setting_expand(const char *text, const char *folder, GError **error);

/* Reads a whole number. If `name` ends in _bytes it may have a unit such as MB or MiB; if in _seconds, s, m or h. */
bool setting_parse_number(const char *name, const char *text, gint64 *number);
