/* KBART Phase II: a row for each version of a book or a serial that has an electronic format. */
#pragma once

#include "exports/export.h"

extern const ExportFormat kbart_export;
