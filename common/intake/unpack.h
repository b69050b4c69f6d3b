/* Takes the files out of a zip or a tar. Nothing is written by name, so no member can leave the spool. */
#pragma once

#include "intake/arrival.h"
#include "intake/sniff.h"

/* Appends the members to arrival->inputs. `kind` is FILE_ZIP, FILE_TAR or FILE_COMPRESSED. */
bool unpack(Arrival *arrival, const Input *packed, FileKind kind, GError **error);
