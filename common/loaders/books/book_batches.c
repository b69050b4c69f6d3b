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
    COLUMN_ISBN,
};

static size_t weight_of(const Listing *listing)
{
    return BOOK_WEIGHT + listing->parts + (size_t)listing->bytes / BYTES_A_PART;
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
        g_autofree char *record = g_strconcat("work:", rows_text(rows, row, COLUMN_RECORD), NULL);
        groups_join(groups, rows_text(rows, row, COLUMN_ISBN), record, (size_t)rows_number(rows, row, COLUMN_PARTS));
    }
    return true;
}

static bool fits_one_batch(const Inventory *inventory)
{
    size_t weight = 0;
    LIST_EACH (const Listing, listing, &inventory->listings)
        weight += weight_of(listing);
    return weight <= BATCH_WEIGHT;
}

bool book_batches_of_files(Database *database, Arena *arena, const Inventory *inventory, List *batches, GError **error)
{
    if (fits_one_batch(inventory)) {
        list_append(arena, batches, &inventory->listings);
        return true;
    }

    g_autoptr(Groups) groups = groups_new();
    List isbns = {0};
    LIST_EACH (const Listing, listing, &inventory->listings) {
        g_autofree char *key = g_strdup_printf("listing:%p", (const void *)listing);
        groups_add(groups, key, listing, weight_of(listing));
        LIST_EACH (const char, isbn, &listing->isbns)
            if (groups_join(groups, key, isbn, 0))
                list_append(arena, &isbns, isbn);
        if (groups_join(groups, key, listing->master_isbn, 0))
            list_append(arena, &isbns, listing->master_isbn);
    }
    if (database && !join_by_records(database, groups, &isbns, error))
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
