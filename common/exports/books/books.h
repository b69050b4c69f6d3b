/* Accession's own XML, to be edited and loaded again: a file for each version, with its full texts. */
#pragma once

#include "exports/export.h"

extern const ExportFormat books_export;
