/* A table of Dublin Core: a record a row, with its identifier under "objid". */
#pragma once

#include "loaders/metadata/split/draft.h"

bool dublin_core_read(SplitReading *reading, GError **error);
