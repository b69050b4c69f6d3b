/* Finding, locking and reading whole records. */
#include "catalogue/catalogue.h"

#include "base/values/identifiers.h"
#include "catalogue/record/columns.h"
#include "catalogue/record/state.h"

static char *index_key(const char *kind, const char *identifier)
{
    g_autofree char *folded = g_str_equal(kind, "doi") ? doi_key(identifier) : NULL;
    return g_strconcat(kind, " ", folded ? folded : identifier, NULL);
}

static void index_as(RecordSet *set, const char *kind, const char *identifier, void *object)
{
    if (identifier)
        g_hash_table_insert(set->index, index_key(kind, identifier), object);
}

static void *look_up(const RecordSet *set, const char *kind, const char *identifier)
{
    g_autofree char *key = identifier ? index_key(kind, identifier) : NULL;
    return key ? g_hash_table_lookup(set->index, key) : NULL;
}

typedef struct {
    RecordSet *set;
    Arena *arena;
} Reading;

static bool add_record(const Rows *state, void *data)
{
    const Reading *reading = data;
    RecordSet *set = reading->set;
    Work *record = state_to_record(reading->arena, rows_text(state, 0, 0));
    if (!record)
        return true;
    record->stored_state = arena_strdup(reading->arena, rows_text(state, 0, 0));
    list_append(reading->arena, &set->records, record);

    g_autoptr(Arena) scratch = arena_new();
    List rows = record_rows(scratch, record);
    LIST_EACH (const StoredRow, row, &rows) {
        if (row->table == TABLE_WORK) {
            index_as(set, "source", ((Work *)row->object)->source_key, row->object);
        } else if (row->table == TABLE_EXPRESSION) {
            index_as(set, "doi", ((Expression *)row->object)->doi, row->object);
        } else if (row->table == TABLE_MANIFESTATION) {
            index_as(set, "isbn", ((Manifestation *)row->object)->isbn13, row->object);
            index_as(set, "issn", ((Manifestation *)row->object)->issn, row->object);
        }
    }
    return true;
}

static bool read_records(Database *database, Reading *reading, const Wanted *wanted, LockMode lock, GError **error)
{
    static const char *const locks[] = {
        [LOCK_TO_REFER] = "SELECT FROM work WHERE id = ANY ($1) ORDER BY id FOR KEY SHARE",
        [LOCK_TO_CHANGE] = "SELECT FROM work WHERE id = ANY ($1) ORDER BY id FOR UPDATE",
    };
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(Rows) found = database_query(
        database, SQL(find_records),
        PARAMETERS(database_array_in(scratch, &wanted->isbns), database_array_in(scratch, &wanted->issns),
                   database_array_in(scratch, &wanted->dois), database_array_in(scratch, &wanted->source_keys),
                   database_array_in(scratch, &wanted->ids), database_array_in(scratch, &wanted->link_targets)),
        error);
    const char *ids = found ? rows_text(found, 0, 0) : NULL;
    if (!ids)
        return found != NULL;
    /* Reading is a statement of its own, so that it sees what the lock's last holder committed. */
    return database_execute(database, locks[lock], PARAMETERS(ids), error) &&
           database_each(database, "SELECT work_state(id) FROM unnest($1::bigint[]) id", PARAMETERS(ids), add_record,
                         reading, error);
}

RecordSet *catalogue_fetch(Database *database, Arena *arena, const Wanted *wanted, LockMode lock, GError **error)
{
    g_assert(lock != LOCK_NONE);
    g_autoptr(RecordSet) set = g_new0(RecordSet, 1);
    set->index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    size_t count = wanted->isbns.count + wanted->issns.count + wanted->dois.count + wanted->source_keys.count +
                   wanted->ids.count + wanted->link_targets.count;
    if (count > 0 && !read_records(database, &(Reading){set, arena}, wanted, lock, error))
        return NULL;
    return g_steal_pointer(&set);
}

void record_set_free(RecordSet *set)
{
    if (!set)
        return;
    g_hash_table_unref(set->index);
    g_free(set);
}

Manifestation *record_set_by_isbn(const RecordSet *set, const char *isbn13)
{
    return look_up(set, "isbn", isbn13);
}

Manifestation *record_set_by_issn(const RecordSet *set, const char *issn)
{
    return look_up(set, "issn", issn);
}

Expression *record_set_by_doi(const RecordSet *set, const char *doi)
{
    return look_up(set, "doi", doi);
}

Work *record_set_by_source_key(const RecordSet *set, const char *source_key)
{
    return look_up(set, "source", source_key);
}
