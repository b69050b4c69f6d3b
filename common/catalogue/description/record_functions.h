/* The SQL functions that are made from the description of a record. */
#pragma once

#include "database/database.h"

/* Makes those of record_functions.sql anew. For after the migrations, in their transaction. */
bool record_functions_install(Database *database, GError **error);
