/* Crossref deposits, version 5.4.0: books in some files, and journal issues and articles in others. */
#pragma once

#include "exports/export.h"

extern const ExportFormat crossref_export;
