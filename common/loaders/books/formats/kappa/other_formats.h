/* Kinds of XML that people send as books, and that a books ticket does not read. */
#pragma once

#include "base/problems.h"
#include "intake/input.h"

#include <libxml/tree.h>

/* If the file is of such a kind, an error names that, and the result is true. */
bool report_other_format(const Input *input, const xmlNode *root, Problems *problems);
