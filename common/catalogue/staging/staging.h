/* The records that a metadata.split has staged, for staff to preview and approve. */
#pragma once

#include "catalogue/catalogue.h"

#define UNKNOWN_LABEL "[unknown]"

typedef struct {
    long index;
    const char *identifier; /* as the file has it, or NULL */
    const char *slug;       /* the same with the split's prefix */
    const char *label;
    bool valid;
    const char *problems; /* a JSON array, or NULL for none */
    const char *xml;      /* NULL if the record could not be read */
    const char *cmr;

    /* If it has values in a column that was not understood: the Dublin Core elements, and "label", that they may be
     * meant as. */
    List unread_elements;
} StagedRecord;

/* Writes one split, a batch at a time. Until it is finished or freed, the connection is its alone. */
typedef struct Staging Staging;

Staging *staging_new(Database *database, gint64 run_id);
void staging_free(Staging *staging);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Staging, staging_free)

bool staging_add(Staging *staging, const StagedRecord *record, GError **error);

/* Notes that `count` records have this slug. */
bool staging_add_duplicate(Staging *staging, const char *slug, size_t count, GError **error);

/* Writes what is left, and counts the records whose slug exists. */
bool staging_finish(Staging *staging, const char *metadata_type, const char *prefix, size_t *found, GError **error);

typedef struct {
    const char *fault; /* why the ticket has no records, as a sentence without its full stop; or NULL */
    gint64 run_id;
    const char *metadata_type;
    const char *prefix; /* may be NULL */
    long records;
} StagedSplit;

/* With LOCK_TO_REFER, the split is neither reverted nor pruned until the transaction ends. */
bool staging_find(Database *database, Arena *arena, const char *ticket_id, LockMode lock, StagedSplit *split,
                  GError **error);

/* Removes the records of splits that are more than `days` old, and sets *removed to their number. */
bool staging_prune(Database *database, gint64 days, gint64 *removed, GError **error);
