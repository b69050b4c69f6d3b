#include "loaders/books/book_batches.h"

#include "loaders/support/batches.h"

enum {
    /* A batch's weight is counted in parts. */
    BATCH_WEIGHT = 5000,
    BOOK_WEIGHT = 20,
    BYTES_A_PART = 2000,

    KEY_LOCKS = 64,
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
static bool join_by_records(Database *database, Groups *groups, const List *keys, GError **error)
{
    g_autoptr(Rows) rows = locate(database, keys, &(List){0}, error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++) {
        g_autofree char *record = g_strconcat("work:", rows_text(rows, row, COLUMN_RECORD), NULL);
        groups_join(groups, rows_text(rows, row, COLUMN_KEY), record, (size_t)rows_number(rows, row, COLUMN_PARTS));
    }
    return true;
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

static guint64 locks_of(const List *keys)
{
    guint64 locks = 0;
    LIST_EACH (const char, key, keys)
        locks |= G_GUINT64_CONSTANT(1) << (g_str_hash(key) % KEY_LOCKS);
    return locks;
}

/* Tickets whose products name nothing do not wait for each other. */
static bool lock_product_keys(Database *database, Arena *arena, const Inventory *inventory, GError **error)
{
    guint64 own = 0;
    guint64 named = 0;
    LIST_EACH (const Listing, listing, &inventory->listings) {
        own |= listing->format->scope == TELLS_WHOLE_VERSION ? 0 : locks_of(&listing->identifiers);
        named |= listing->format->scope == TELLS_WHOLE_VERSION ? 0 : locks_of(&listing->named);
    }
    List hashes = {0};
    List exclusive = {0};
    for (int hash = 0; hash < KEY_LOCKS; hash++) {
        if (!((own | named) >> hash & 1))
            continue;
        list_append(arena, &hashes, arena_printf(arena, "%d", hash));
        list_append(arena, &exclusive, BOOLEAN(named >> hash & 1));
    }
    return hashes.count == 0 ||
           database_execute(database, SQL(lock_product_keys),
                            PARAMETERS(database_array_in(arena, &hashes), database_array_in(arena, &exclusive)), error);
}

bool book_batches_of_files(Database *database, Arena *arena, const Inventory *inventory, List *batches, GError **error)
{
    if (database && !lock_product_keys(database, arena, inventory, error))
        return false;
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
    if (database && !join_by_records(database, groups, &keys, error))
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
