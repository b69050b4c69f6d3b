/* The table of ticket types. */
#pragma once

#include "loaders/loader.h"

/* Ends with NULL. */
extern const Loader *const loaders[];

/* NULL if there is no such type. */
const Loader *loader_find(const char *type);
