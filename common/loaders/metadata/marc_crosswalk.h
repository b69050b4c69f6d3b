/* From a MARC record to its label and its CMR. */
#pragma once

#include "loaders/metadata/marc.h"

void marc_crosswalk(Draft *draft, const MarcRecord *record);
