/* Ties a store to its database, by the file STORE/owner.
 *
 * That file names a catalogue, which may add files; every restore or copy of a database is the same catalogue. It also
 * names the one database that may remove files, since a copy does not know those that its original has added; and
 * none, once another than that one has added a file. */
#pragma once

#include "base/system/mounts.h"
#include "database/database.h"

/* What to do with a store that has no owner, and that the database's files show to be its own. */
typedef enum {
    CLAIM_NOT,         /* leave it so */
    CLAIM_IF_POSSIBLE, /* mark it, if it exists and can be written to */
    CLAIM_THOROUGHLY,  /* the same, and go through its files to see whether this database may remove any */
    CLAIM_TO_WRITE,    /* mark it, and make it if need be; or fail with ERROR_DISK */
} Claim;

/* Fails with ERROR_AWAY, saying what to do, if the store is not mounted or is another catalogue's. */
bool store_claim(Database *database, const char *store, Mounts *mounts, Claim claim, GError **error);

/* Fails with ERROR_AWAY unless this very database may remove the store's files. */
bool store_check_collector(Database *database, const char *store, GError **error);

/* Makes the store this database's in every way, on the operator's word. */
bool store_adopt(Database *database, const char *store, GError **error);
