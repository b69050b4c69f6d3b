/* From the names that an export is asked for to its records. */
#pragma once

#include "exports/running.h"

/* Fills the selection's ids and slugs, in `arena`. A name of what the format cannot hold, such as a serial's in ONIX,
 * stands for what belongs to that. Each id that was named itself gets its name in `named`. */
bool names_resolve(Export *export, Arena *arena, GHashTable *named, GError **error);

/* An error: nothing of what has this name can be in the export. */
void names_report_not_held(const Export *export, const char *name);
