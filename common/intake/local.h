/* Files and folders named by file:// URLs. */
#pragma once

#include "intake/arrival.h"

/* Sets *file to a file, or appends a folder's files to arrival->inputs. Unless `trusted`, all that is opened lies under
 * fetch.roots once links are resolved. */
bool local_fetch(Arrival *arrival, const char *url, bool trusted, const Input **file, GError **error);
