/* The metadata file types that staff choose from. */
#pragma once

#include "loaders/metadata/split/draft.h"

typedef struct {
    const char *name;
    const char *metadata_type; /* "marc" or "dc" */
    bool (*read)(SplitReading *reading, GError **error);
} Format;

/* Ends with NULL. */
extern const char *const format_names[];

/* NULL if there is no such format. */
const Format *format_find(const char *name);
