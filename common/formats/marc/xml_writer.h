/* A MARC record as MARCXML. */
#pragma once

#include "formats/marc/record.h"

/* Appends a MARC 21 slim collection of this record, with each field on a line of its own. */
void marc_write_xml(const MarcContext *context, const MarcRecord *record, GString *xml);
