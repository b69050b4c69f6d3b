/* The part of `doctor` that looks at the store, and at where tickets get their files. */
#pragma once

#include "catalogue/database.h"
#include "cli/findings.h"
#include "intake/fetch.h"

/* `database` may be NULL. */
void doctor_check_store(Database *database, const char *store, json_t *findings);
void doctor_check_fetch(const FetchPolicy *policy, json_t *findings);
