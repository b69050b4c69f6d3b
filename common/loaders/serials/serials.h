/* The `serials` ticket: book series, periodicals and journals from a workbook with a tab for each. */
#pragma once

#include "loaders/loader.h"

extern const Loader serials_loader;
