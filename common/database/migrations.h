/* The database's version: which migrations it has had. */
#pragma once

#include "database/database.h"

/* Fails with ERROR_SCHEMA, saying what to do, if the database is older or newer than this program; and with
 * ERROR_USAGE if its encoding is not UTF-8. */
bool migrations_check(Database *database, GError **error);

/* Applies what is missing and then runs `last_step`, in one transaction. Appends the migrations' names to `applied`. */
typedef bool (*LastStep)(Database *database, GError **error);
bool migrations_apply(Database *database, LastStep last_step, GPtrArray *applied, GError **error);
