/* Where a ticket's versions wait between their reading and the rules, so that each file is parsed once and memory does
 * not grow with it. The latest megabyte is in memory, and the rest in the spool. */
#pragma once

#include "intake/spool.h"
#include "loaders/books/version.h"

typedef struct Stash Stash;

typedef struct {
    guint32 page;
    guint32 offset;
    size_t size;
} StashSlot;

/* It borrows the spool. */
Stash *stash_new(Spool *spool);
void stash_free(Stash *stash);

/* For a version as its format and version_complete left it. */
bool stash_put(Stash *stash, Version *version, StashSlot *slot, GError **error);

/* A copy of that version, any number of times. */
Version *stash_get(const Stash *stash, Arena *arena, StashSlot slot, GError **error);
