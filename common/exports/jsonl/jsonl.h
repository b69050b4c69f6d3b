/* A record a line, as `show --json` prints it. */
#pragma once

#include "exports/export.h"

extern const ExportFormat jsonl_export;
