/* What library systems put into their records that MARC 21 does not allow, and that has one sure correction. */
#pragma once

#include "formats/marc/record.h"

/* Corrects marks that stand for blank indicators, and leaves out empty fields and a system's own control fields. Each
 * kind of correction is one warning. */
void marc_repair(const MarcContext *context, MarcRecord *record);

/* UNIMARC shares its syntax with MARC 21, and none of its tags' meanings. */
bool marc_is_unimarc(const MarcRecord *record);
