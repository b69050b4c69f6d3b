/* Cutting a ticket into batches, so that memory does not grow with it and round trips do not grow with its rows. */
#pragma once

#include "base/error.h"
#include "catalogue/record/model.h"

enum {
    ROWS_A_BATCH = 5000, /* for rows that are small and stand alone, such as terms and slugs */
};

/* Give it an arena and a limit, in any unit of weight. */
typedef struct {
    Arena *arena;
    size_t limit;
    List all;    /* Lists of items */
    size_t load; /* of the last */
} Batches;

/* The batch that takes something of this weight: the last one, or a new one if that is too full. */
List *batches_make_room(Batches *batches, size_t weight);

/* Items that must share a batch, because keys such as ISBNs lead from one to another. Keys are copied. */
typedef struct Groups Groups;

Groups *groups_new(void);
void groups_free(Groups *groups);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Groups, groups_free)

/* Says whether the key is new. */
bool groups_add(Groups *groups, const char *key, const void *item, size_t weight);

/* Makes one group of two keys. If `other` is new, it adds `weight` and the result is true. It may be NULL. */
bool groups_join(Groups *groups, const char *key, const char *other, size_t weight);

/* Once: puts each group into a batch, whole. Groups are in the order of their first items, and keep their own order. */
void groups_cut(Groups *groups, Batches *batches);

/* The stored records that a ticket's batches have changed so far. */
typedef GHashTable SavedRecords;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SavedRecords, g_hash_table_unref)

SavedRecords *saved_records_new(void);

/* Fails with ERROR_CONFLICT if an earlier batch had the record. Batches are cut before their records are locked, so
 * another ticket may have joined two since. `record` may be new, or NULL. */
bool saved_records_add(SavedRecords *saved, const Work *record, GError **error);
