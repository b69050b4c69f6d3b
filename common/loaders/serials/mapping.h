/* From rows to the fields of a serial's work, expressions and manifestations, with the defaults and derived values. */
#pragma once

#include "loaders/serials/linking.h"

/* Fills the version's expression and manifestations, and for a master its work. What the rows do not name stays. */
void serial_version_fill(const SerialBatch *batch, const SerialVersion *version);
