/* Takes the files out of a zip or a tar. Nothing is written by name, so no member can leave the spool. */
#pragma once

#include "intake/fetch/incoming_file.h"
#include "intake/sniff.h"

/* Appends the members to incoming->inputs. `kind` is FILE_ZIP, FILE_TAR or FILE_COMPRESSED. */
bool unpack(IncomingFile *incoming, const Input *packed, FileKind kind, GError **error);
