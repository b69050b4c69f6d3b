/* Takes the files out of a zip or a tar. Nothing is written by name, so no member can leave the spool. */
#pragma once

#include "intake/arrival.h"
#include "intake/packed.h"

/* Appends the members to arrival->inputs. */
bool unpack(Arrival *arrival, const Input *packed, Packing packing, GError **error);
