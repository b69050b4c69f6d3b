/* Whether Accession's own XML can say all that is stored of a version, so that loading it again loses nothing. */
#pragma once

#include "exports/support/outgoing.h"

bool fits_own_xml(const Outgoing *version);
