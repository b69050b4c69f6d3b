/* The database's version: which migrations it has had. */
#pragma once

#include "catalogue/database.h"

/* Fails with ERROR_SCHEMA, saying what to do, if the database is older or newer than this program; and with
 * ERROR_USAGE if its encoding is not UTF-8. */
bool schema_check(Database *database, GError **error);

/* Applies what is missing in one transaction, and appends the migrations' names to `applied`. */
bool schema_migrate(Database *database, GPtrArray *applied, GError **error);
