/* The part of `doctor` that looks at the store, and at where tickets get their files. */
#pragma once

#include "cli/doctor/findings.h"
#include "database/database.h"
#include "intake/fetch/fetch.h"

/* `database` may be NULL. */
void doctor_check_store(Database *database, const char *store, json_t *findings);
void doctor_check_fetch(const FetchPolicy *policy, json_t *findings);
