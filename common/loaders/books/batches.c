#include "loaders/books/batches.h"

enum {
    /* A batch's weight is counted in parts. */
    BATCH_WEIGHT = 5000,
    BOOK_WEIGHT = 20,
    BYTES_A_PART = 2000,
};

enum {
    COLUMN_RECORD,
    COLUMN_PARTS,
    COLUMN_ISBN,
};

/* The files that lead to one book: a disjoint set. */
typedef struct Group Group;
struct Group {
    Group *joined;
    List listings;
    size_t weight;
};

typedef struct {
    Arena *arena;
    GHashTable *by_key; /* Group, by ISBN or record id */
} Groups;

static size_t weight_of(const Listing *listing)
{
    return BOOK_WEIGHT + listing->parts + (size_t)listing->input->size / BYTES_A_PART;
}

static Group *leader_of(Group *group)
{
    while (group->joined) {
        if (group->joined->joined)
            group->joined = group->joined->joined;
        group = group->joined;
    }
    return group;
}

/* Joins `group` with whichever has `key` already. Says whether the key is new. */
static bool join_by(Groups *groups, Group *group, const char *key)
{
    Group *other = g_hash_table_lookup(groups->by_key, key);
    if (!other) {
        g_hash_table_insert(groups->by_key, arena_strdup(groups->arena, key), group);
        return true;
    }
    group = leader_of(group);
    other = leader_of(other);
    if (group != other) {
        group->joined = other;
        other->weight += group->weight;
    }
    return false;
}

static Rows *locate(Database *database, const List *isbns, const List *filenames, GError **error)
{
    g_autofree char *isbn_array = database_array(isbns);
    g_autofree char *filename_array = database_array(filenames);
    return database_query(database, SQL(locate_books), PARAMETERS(isbn_array, filename_array), error);
}

/* Two translations may name different ISBNs of one stored master. */
static bool join_by_records(Database *database, Groups *groups, const List *isbns, GError **error)
{
    g_autoptr(Rows) rows = locate(database, isbns, &(List){0}, error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++) {
        Group *group = g_hash_table_lookup(groups->by_key, rows_text(rows, row, COLUMN_ISBN));
        g_autofree char *key = g_strconcat("work:", rows_text(rows, row, COLUMN_RECORD), NULL);
        if (join_by(groups, group, key))
            leader_of(group)->weight += (size_t)rows_number(rows, row, COLUMN_PARTS);
    }
    return true;
}

/* The batch that takes something of this weight: the last one, or a new one if that is full. */
static List *batch_for(Arena *arena, List *batches, size_t *load, size_t weight)
{
    if (batches->count == 0 || *load + weight > BATCH_WEIGHT) {
        list_append(arena, batches, ARENA_NEW(arena, List));
        *load = 0;
    }
    *load += weight;
    return batches->items[batches->count - 1];
}

static bool fits_one_batch(const Inventory *inventory)
{
    size_t weight = 0;
    LIST_EACH (const Listing, listing, &inventory->listings)
        weight += weight_of(listing);
    return weight <= BATCH_WEIGHT;
}

bool batches_of_files(Database *database, Arena *arena, const Inventory *inventory, List *batches, GError **error)
{
    if (fits_one_batch(inventory)) {
        list_append(arena, batches, &inventory->listings);
        return true;
    }

    g_autoptr(GHashTable) by_key = g_hash_table_new(g_str_hash, g_str_equal);
    Groups groups = {arena, by_key};
    Group *of_listing = arena_alloc(arena, inventory->listings.count * sizeof(Group));
    List isbns = {0};
    LIST_EACH (const Listing, listing, &inventory->listings) {
        Group *group = &of_listing[listing->index];
        group->weight = weight_of(listing);
        LIST_EACH (const char, isbn, &listing->isbns)
            if (join_by(&groups, group, isbn))
                list_append(arena, &isbns, isbn);
        if (listing->master_isbn && join_by(&groups, group, listing->master_isbn))
            list_append(arena, &isbns, listing->master_isbn);
    }
    if (database && !join_by_records(database, &groups, &isbns, error))
        return false;

    List leaders = {0};
    LIST_EACH (const Listing, listing, &inventory->listings) {
        Group *leader = leader_of(&of_listing[listing->index]);
        if (leader->listings.count == 0)
            list_append(arena, &leaders, leader);
        list_append(arena, &leader->listings, listing);
    }
    size_t load = 0;
    LIST_EACH (const Group, leader, &leaders) {
        List *batch = batch_for(arena, batches, &load, leader->weight);
        LIST_EACH (const Listing, listing, &leader->listings)
            list_append(arena, batch, listing);
    }
    return true;
}

bool batches_of_records(Database *database, Arena *arena, const List *filenames, List *batches, GError **error)
{
    g_autoptr(Rows) rows = locate(database, &(List){0}, filenames, error);
    if (!rows)
        return false;
    size_t load = 0;
    for (int row = 0; row < rows_count(rows); row++) {
        List *batch = batch_for(arena, batches, &load, BOOK_WEIGHT + (size_t)rows_number(rows, row, COLUMN_PARTS));
        list_append(arena, batch, arena_strdup(arena, rows_text(rows, row, COLUMN_RECORD)));
    }
    return true;
}
