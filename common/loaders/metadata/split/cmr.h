/* The CMR: the flat summary of a record that staff preview and the search index takes. */
#pragma once

#include "base/arena.h"
#include "loaders/metadata/split/dates/periods.h"

typedef enum {
    CMR_TITLE,
    CMR_AUTHOR,
    CMR_SUBJECT,
    CMR_PUBLISHER,
    CMR_ABSTRACT,
    CMR_NOTE,
    CMR_SOURCE,
    CMR_IDENTIFIER,
    CMR_LANGUAGE,
    CMR_DATE,
    CMR_NOWHERE,
} CmrKey;

/* Zeroed, it is empty. */
typedef struct {
    List texts[CMR_DATE];
    Period published;
} Cmr;

/* Appends it as a JSON object. */
void cmr_write(const Cmr *cmr, GString *json);
