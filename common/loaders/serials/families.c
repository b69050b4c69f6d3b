#include "loaders/serials/families.h"

#include "loaders/support/batches.h"

enum {
    BATCH_ROWS = 1000,
};

static bool join_to_record(const Rows *row, void *families)
{
    groups_join(families, rows_text(row, 0, 0), rows_text(row, 0, 1), 0);
    return true;
}

void serial_row_list_issns(Arena *arena, const SerialRow *row, List *issns)
{
    list_append(arena, issns, row->issn);
    if (row->translation_of)
        list_append(arena, issns, row->translation_of);
    if (row->other_media)
        list_append(arena, issns, row->other_media);
}

bool serial_batches(Arena *arena, const List *rows, Catalogue *catalogue, List *batches, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(Groups) families = groups_new();
    List issns = {0};
    LIST_EACH (const SerialRow, row, rows) {
        groups_add(families, row->issn, row, 1);
        groups_join(families, row->issn, row->translation_of, 0);
        groups_join(families, row->issn, row->other_media, 0);
        serial_row_list_issns(scratch, row, &issns);
    }
    if (catalogue) {
        g_autofree char *array = database_array(&issns);
        catalogue_claim(catalogue, &issns);
        if (!database_each(catalogue->database, SQL(find_serial_records), PARAMETERS(array), join_to_record, families,
                           error))
            return false;
    }

    Batches cut = {arena, BATCH_ROWS};
    groups_cut(families, &cut);
    *batches = cut.all;
    return !catalogue || batches->count <= 1 ||
           catalogue_lock(catalogue, &(Wanted){.issns = issns}, LOCK_TO_CHANGE, error);
}
