/* What `doctor` finds, as a JSON array of {check, status, message, cure}. */
#pragma once

#include "base/json.h"

typedef enum {
    FINDING_OK,
    FINDING_WARNING,
    FINDING_FAULT,
} Finding;

/* `advice` is NULL if none is needed, or if the message gives it. */
void findings_add(json_t *findings, const char *check, Finding finding, const char *advice, const char *format, ...)
    G_GNUC_PRINTF(5, 6);

size_t findings_count_faults(const json_t *findings);

void findings_print(const json_t *findings);
