/* From a MARC record to its label and its CMR. */
#pragma once

#include "formats/marc/record.h"
#include "loaders/metadata/split/draft.h"

void marc_crosswalk(Draft *draft, const MarcRecord *record);
