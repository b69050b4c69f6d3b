/* Finding, locking and reading whole records. */
#include "catalogue/catalogue.h"

#include "catalogue/columns.h"
#include "catalogue/state.h"

static char *index_key(const char *kind, const char *identifier)
{
    g_autofree char *folded = g_str_equal(kind, "doi") ? g_ascii_strdown(identifier, -1) : NULL;
    return g_strconcat(kind, " ", folded ? folded : identifier, NULL);
}

static void index_as(Holdings *holdings, const char *kind, const char *identifier, void *object)
{
    if (identifier)
        g_hash_table_insert(holdings->index, index_key(kind, identifier), object);
}

static void *look_up(const Holdings *holdings, const char *kind, const char *identifier)
{
    g_autofree char *key = identifier ? index_key(kind, identifier) : NULL;
    return key ? g_hash_table_lookup(holdings->index, key) : NULL;
}

typedef struct {
    Holdings *holdings;
    Arena *arena;
} Reading;

static bool add_record(const Rows *state, void *data)
{
    const Reading *reading = data;
    Holdings *holdings = reading->holdings;
    Work *record = state_to_record(reading->arena, rows_text(state, 0, 0));
    if (!record)
        return true;
    record->stored_state = arena_strdup(reading->arena, rows_text(state, 0, 0));
    list_append(reading->arena, &holdings->records, record);

    g_autoptr(Arena) scratch = arena_new();
    List rows = record_rows(scratch, record);
    LIST_EACH (const StoredRow, row, &rows) {
        if (row->table == TABLE_WORK) {
            index_as(holdings, "id", NUMBER(*row_id(row)), row->object);
            index_as(holdings, "source", ((Work *)row->object)->source_key, row->object);
        } else if (row->table == TABLE_EXPRESSION) {
            index_as(holdings, "doi", ((Expression *)row->object)->doi, row->object);
        } else if (row->table == TABLE_MANIFESTATION) {
            index_as(holdings, "isbn", ((Manifestation *)row->object)->isbn13, row->object);
            index_as(holdings, "issn", ((Manifestation *)row->object)->issn, row->object);
        }
    }
    return true;
}

static const char *array_of(Arena *arena, const List *texts)
{
    return arena_take(arena, database_array(texts));
}

static bool read_records(Database *database, Reading *reading, const Wanted *wanted, LockMode lock, GError **error)
{
    static const char *const locks[] = {
        [LOCK_TO_REFER] = "SELECT FROM work WHERE id = ANY ($1) ORDER BY id FOR KEY SHARE",
        [LOCK_TO_CHANGE] = "SELECT FROM work WHERE id = ANY ($1) ORDER BY id FOR UPDATE",
    };
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(Rows) found =
        database_query(database, SQL(find_records),
                       PARAMETERS(array_of(scratch, &wanted->isbns), array_of(scratch, &wanted->issns),
                                  array_of(scratch, &wanted->dois), array_of(scratch, &wanted->source_keys),
                                  array_of(scratch, &wanted->ids)),
                       error);
    const char *ids = found ? rows_text(found, 0, 0) : NULL;
    if (!ids)
        return found != NULL;
    /* Reading is a statement of its own, so that it sees what the lock's last holder committed. */
    return (lock == LOCK_NONE || database_execute(database, locks[lock], PARAMETERS(ids), error)) &&
           database_each(database, "SELECT work_state(id) FROM unnest($1::bigint[]) id", PARAMETERS(ids), add_record,
                         reading, error);
}

Holdings *catalogue_fetch(Database *database, Arena *arena, const Wanted *wanted, LockMode lock, GError **error)
{
    g_autoptr(Holdings) holdings = g_new0(Holdings, 1);
    holdings->index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    size_t count =
        wanted->isbns.count + wanted->issns.count + wanted->dois.count + wanted->source_keys.count + wanted->ids.count;
    if (count > 0 && !read_records(database, &(Reading){holdings, arena}, wanted, lock, error))
        return NULL;
    return g_steal_pointer(&holdings);
}

void holdings_free(Holdings *holdings)
{
    if (!holdings)
        return;
    g_hash_table_unref(holdings->index);
    g_free(holdings);
}

Manifestation *holdings_by_isbn(const Holdings *holdings, const char *isbn13)
{
    return look_up(holdings, "isbn", isbn13);
}

Manifestation *holdings_by_issn(const Holdings *holdings, const char *issn)
{
    return look_up(holdings, "issn", issn);
}

Expression *holdings_by_doi(const Holdings *holdings, const char *doi)
{
    return look_up(holdings, "doi", doi);
}

Work *holdings_by_source_key(const Holdings *holdings, const char *source_key)
{
    return look_up(holdings, "source", source_key);
}

Work *holdings_by_id(const Holdings *holdings, gint64 id)
{
    return look_up(holdings, "id", NUMBER(id));
}
