/* The file store: each file lies under its SHA-256, as STORE/files/ab/abcdef..., and never changes. */
#pragma once

#include "base/digest.h"
#include "base/system/progress.h"
#include "database/database.h"

/* Bytes to store: a stretch of an open file. */
typedef struct {
    int fd;
    gint64 offset;
    gint64 size;
    Sha256 sha256;
    bool replaces_damaged; /* set by store_put */
} StoreSource;

/* Writes and syncs those of `sources` that the store lacks, or has with other bytes. Call it in the transaction that
 * refers to them: until that ends, store_collect waits. */
bool store_put(Database *database, const char *store, StoreSource *sources, size_t count, const Progress *progress,
               GError **error);

bool store_is_empty(const char *store);

/* When the newest file that nothing refers to was stored, in Unix time; 0 if there is none. */
bool store_newest_unused(Database *database, const char *store, gint64 *time, GError **error);

typedef struct {
    gint64 files;
    gint64 bytes;
} Collected;

/* In an erasure's transaction: lists `hashes` for store_purge, and counts those that nothing refers to any more. */
bool store_doom(Database *database, const List *hashes, size_t *count, GError **error);

/* Outside a transaction: removes the files that are so listed, unless a record has got one since. */
bool store_purge(Database *database, const char *store, GError **error);

/* Removes the files that neither a record nor history refers to, and that no load has offered for `grace_seconds`.
 * Refuses if the store may be another database's. */
bool store_collect(Database *database, const char *store, gint64 grace_seconds, bool dry_run, Collected *collected,
                   GError **error);
