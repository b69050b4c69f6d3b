/* Which of a bepress article's unmapped fields are public. The database has the list, since the SQL views need it. */
#pragma once

#include "database/database.h"

/* Makes them Digital Commons' ordinary ones and `more`, which ends with NULL. It holds for stored articles at once. */
bool public_fields_publish(Database *database, char *const *more, GError **error);
