#include "catalogue/ranks/erased_addresses.h"

#include "base/values/email.h"
#include "catalogue/record/rows.h"

typedef struct {
    Arena *arena;
    List found;
    GHashTable *erased;
    bool changed;
} AddressSearch;

static const char *note_addresses(const char *text, void *data)
{
    AddressSearch *search = data;
    emails_find(search->arena, text, &search->found);
    return text;
}

static const char *erase_addresses(const char *text, void *data)
{
    AddressSearch *search = data;
    const char *rest = emails_erase(search->arena, text, search->erased);
    search->changed |= rest != text;
    return rest;
}

static void leave_out_of(Problems *problems, AddressSearch *search, const Work *record)
{
    search->changed = false;
    List rows = record_rows(search->arena, record);
    LIST_EACH (const StoredRow, row, &rows) {
        Contributor *person = row->table == TABLE_CONTRIBUTOR ? row->object : NULL;
        if (person && erase_addresses(person->email, search) != person->email) {
            person->email = NULL;
            person->account = 0;
        }
        row_map_texts(search->arena, row, erase_addresses, search);
    }
    if (!search->changed)
        return;
    const char *reference = work_reference(search->arena, record);
    problems_warning(problems, PROBLEM_ERASURE_KEPT, record->place,
                     "An e-mail address that a ticket has erased is left out of %s.", reference);
    problems_detail(problems, json_pack("{ss}", "record", reference));
}

bool erased_addresses_leave_out(Catalogue *catalogue, Arena *arena, const List *records, GError **error)
{
    AddressSearch search = {arena};
    LIST_EACH (const Work, record, records) {
        List rows = record_rows(arena, record);
        LIST_EACH (const StoredRow, row, &rows)
            row_map_texts(arena, row, note_addresses, &search);
    }
    if (search.found.count == 0)
        return true;
    g_autoptr(Rows) rows =
        database_query(catalogue->database,
                       "SELECT found FROM (SELECT DISTINCT unnest($1::text[]) AS found) every "
                       "WHERE (SELECT true FROM erased_address WHERE address = hashed(found) COLLATE \"C\")",
                       PARAMETERS(database_array_in(arena, &search.found)), error);
    if (!rows || rows_count(rows) == 0)
        return rows != NULL;
    g_autoptr(GHashTable) erased = g_hash_table_new(g_str_hash, g_str_equal);
    for (int row = 0; row < rows_count(rows); row++)
        g_hash_table_add(erased, (char *)rows_text(rows, row, 0));
    search.erased = erased;
    LIST_EACH (const Work, record, records)
        leave_out_of(catalogue->problems, &search, record);
    return true;
}
