/* MARC 21, as MARCXML and as ISO 2709: a record for each format of a book or a serial. */
#pragma once

#include "exports/export.h"

extern const ExportFormat marcxml_export, marc_export;
