#include "loaders/books/book_batches.h"

#include "loaders/support/batches.h"

enum {
    /* A batch's weight is counted in parts. */
    BATCH_WEIGHT = 5000,
    BOOK_WEIGHT = 20,
    BYTES_A_PART = 2000,
};

enum {
    COLUMN_RECORD,
    COLUMN_PARTS,
    COLUMN_KEY,
};

static size_t weight_of(const Listing *listing)
{
    return BOOK_WEIGHT + listing->parts + listing->slot.size / BYTES_A_PART;
}

static Rows *locate(Database *database, const List *keys, const List *filenames, GError **error)
{
    g_autofree char *key_array = database_array(keys);
    g_autofree char *filename_array = database_array(filenames);
    return database_query(database, SQL(locate_books), PARAMETERS(key_array, filename_array), error);
}

/* Two translations may name different identifiers of one stored master. */
static bool join_and_lock_records(Catalogue *catalogue, Groups *groups, const List *keys, GError **error)
{
    g_autoptr(Rows) rows = locate(catalogue->database, keys, &(List){0}, error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++) {
        g_autofree char *record = g_strconcat("work:", rows_text(rows, row, COLUMN_RECORD), NULL);
        groups_join(groups, rows_text(rows, row, COLUMN_KEY), record, (size_t)rows_number(rows, row, COLUMN_PARTS));
    }
    g_autoptr(Arena) scratch = arena_new();
    return catalogue_lock(catalogue, &(Wanted){.ids = rows_column(scratch, rows, COLUMN_RECORD)}, LOCK_TO_CHANGE,
                          error);
}

static void join_by_keys(Arena *arena, Groups *groups, const char *own, const List *others, List *seen)
{
    LIST_EACH (const char, other, others)
        if (groups_join(groups, own, other, 0))
            list_append(arena, seen, other);
}

static bool fits_one_batch(const Inventory *inventory)
{
    size_t weight = 0;
    LIST_EACH (const Listing, listing, &inventory->listings)
        weight += weight_of(listing);
    return weight <= BATCH_WEIGHT;
}

/* No constraint would notice two tickets that each bring one of two tied products. */
static void claim_identifiers(Catalogue *catalogue, const Inventory *inventory)
{
    g_autoptr(Arena) scratch = arena_new();
    List all = {0};
    LIST_EACH (const Listing, listing, &inventory->listings) {
        LIST_EACH (const char, identifier, &listing->identifiers)
            list_append(scratch, &all, identifier);
        LIST_EACH (const char, target, &listing->named)
            list_append(scratch, &all, target);
    }
    catalogue_claim(catalogue, &all);
}

static bool lock_series(Catalogue *catalogue, const Inventory *inventory, GError **error)
{
    guint count = 0;
    g_autofree void **issns = g_hash_table_get_keys_as_array(inventory->series, &count);
    return catalogue_lock(catalogue, &(Wanted){.issns = {issns, count}}, LOCK_TO_REFER, error);
}

bool book_batches_of_files(Catalogue *catalogue, Arena *arena, const Inventory *inventory, List *batches,
                           GError **error)
{
    if (catalogue)
        claim_identifiers(catalogue, inventory);
    if (fits_one_batch(inventory)) {
        list_append(arena, batches, &inventory->listings);
        return true;
    }

    g_autoptr(Groups) groups = groups_new();
    List keys = {0};
    LIST_EACH (const Listing, listing, &inventory->listings) {
        g_autofree char *unnamed =
            listing->identifiers.count == 0 ? g_strdup_printf("%p", (const void *)listing) : NULL;
        const char *own = unnamed ? unnamed : list_first(&listing->identifiers);
        if (groups_add(groups, own, listing, weight_of(listing)) && !unnamed)
            list_append(arena, &keys, own);
        join_by_keys(arena, groups, own, &listing->identifiers, &keys);
        join_by_keys(arena, groups, own, &listing->named, &keys);
    }
    if (catalogue &&
        !(lock_series(catalogue, inventory, error) && join_and_lock_records(catalogue, groups, &keys, error)))
        return false;

    Batches cut = {arena, BATCH_WEIGHT};
    groups_cut(groups, &cut);
    *batches = cut.all;
    return true;
}

bool book_batches_of_records(Database *database, Arena *arena, const List *filenames, List *batches, GError **error)
{
    g_autoptr(Rows) rows = locate(database, &(List){0}, filenames, error);
    if (!rows)
        return false;
    Batches cut = {arena, BATCH_WEIGHT};
    for (int row = 0; row < rows_count(rows); row++) {
        List *batch = batches_make_room(&cut, BOOK_WEIGHT + (size_t)rows_number(rows, row, COLUMN_PARTS));
        list_append(arena, batch, arena_strdup(arena, rows_text(rows, row, COLUMN_RECORD)));
    }
    *batches = cut.all;
    return true;
}
