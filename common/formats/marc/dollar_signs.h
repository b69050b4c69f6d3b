/* Dollar signs that an editor took for subfield delimiters. */
#pragma once

#include "formats/marc/record.h"

/* For a subfield that is about to be added to `field`. Warns if it is more likely the rest of the one before. */
void marc_warn_of_dollar_sign(const MarcContext *context, const MarcField *field, char code, const char *text);
