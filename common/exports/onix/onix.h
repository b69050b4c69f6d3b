/* ONIX for Books 3.1, in reference names: a product for each format of a book. */
#pragma once

#include "exports/export.h"

extern const ExportFormat onix_export;
