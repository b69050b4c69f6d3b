/* Checks every stored file that a record or history names against its hash. */
#pragma once

#include "base/system/progress.h"
#include "database/database.h"

/* A new {"files", "bytes", "faults"}: how much was read, and for each file that is missing, damaged or unreadable a
 * {"sha256", "fault", "message", "records"}. It locks nothing, so tickets go on. */
json_t *store_verify(Database *database, const char *store, const Progress *progress, GError **error);
