/* From a message's bytes to the JSON object in them, out of its CloudEvents envelope if it has one. */
#pragma once

#include "base/json.h"
#include "base/problems.h"

/* A new reference, or NULL. Faults are invalid_ticket; despite one, there is a result if it can be made out. */
json_t *envelope_open(const char *bytes, size_t size, Problems *problems);
