/* One version as Accession's own XML. */
#pragma once

#include "exports/support/outgoing.h"

void document_write(const Outgoing *version, const Outgoing *master, GString *bytes);
