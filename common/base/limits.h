/* How much one ticket may ask for. */
#pragma once

#include "base/problems.h"

#define MIB ((gint64)1024 * 1024)
#define GIB (1024 * MIB)

typedef struct {
#define LIMIT(name, value) gint64 name;
#include "base/limits.def"
#undef LIMIT
} Limits;

Limits limits_default(void);

/* Whether `amount` is within limits->name. If not, adds limit_exceeded, which names the setting.
 * `what` is the sentence's subject: "The file's size". */
#define LIMIT_ALLOWS(limits, name, amount, what, place, problems) \
    limit_allows((limits)->name, #name, (gint64)(amount), (what), (place), (problems))
bool limit_allows(gint64 limit, const char *name, gint64 amount, const char *what, Place place, Problems *problems);
