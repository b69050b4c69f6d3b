/* Finding, locking and reading whole records. */
#include "catalogue/catalogue.h"

#include "base/values/identifiers.h"
#include "catalogue/ranks/ranks.h"
#include "catalogue/record/reading.h"
#include "catalogue/record/revision.h"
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

static void index_record(RecordSet *set, const Work *record, Arena *scratch)
{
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
}

static void queue_locks(Database *database, const List *ids, LockMode lock)
{
    g_autofree char *array = database_array(ids);
    database_queue(database,
                   lock == LOCK_TO_CHANGE
                       ? "SELECT count(*) FROM (SELECT FROM work WHERE id = ANY ($1) ORDER BY id FOR UPDATE) locked"
                       : "SELECT count(*) FROM (SELECT FROM work WHERE id = ANY ($1) ORDER BY id FOR KEY SHARE) locked",
                   PARAMETERS(array));
}

/* Parents are few and small, so their states are read, which takes one round trip. */
static bool read_to_refer(Database *database, Arena *arena, const List *ids, List *records, GError **error)
{
    g_autofree char *array = database_array(ids);
    queue_locks(database, ids, LOCK_TO_REFER);
    g_autoptr(Rows) states =
        database_query(database, "SELECT work_state(id) FROM unnest($1::bigint[]) id", PARAMETERS(array), error);
    for (int row = 0; states && row < rows_count(states); row++)
        if (rows_text(states, row, 0))
            list_append(arena, records, state_to_record(arena, rows_text(states, row, 0)));
    return states != NULL;
}

static bool read_to_change(Catalogue *catalogue, Arena *arena, const List *ids, List *records, GError **error)
{
    Database *database = catalogue->database;
    queue_locks(database, ids, LOCK_TO_CHANGE);
    /* The last holder of a lock may have been a removal. */
    ranks_look_ahead(catalogue);
    if (!records_read(database, arena, ids, READ_WHOLE, records, error))
        return false;
    LIST_EACH (Work, record, records) {
        record->original = original_of(arena, record);
        ranks_uncover(arena, record);
    }
    return true;
}

Answer *catalogue_find(Catalogue *catalogue, const Wanted *wanted)
{
    size_t count = wanted->isbns.count + wanted->issns.count + wanted->dois.count + wanted->source_keys.count +
                   wanted->ids.count + wanted->link_targets.count;
    if (count == 0)
        return NULL;
    g_autoptr(Arena) scratch = arena_new();
    Answer *found = database_ask(
        catalogue->database, SQL(find_records),
        PARAMETERS(database_array_in(scratch, &wanted->isbns), database_array_in(scratch, &wanted->issns),
                   database_array_in(scratch, &wanted->dois), database_array_in(scratch, &wanted->source_keys),
                   database_array_in(scratch, &wanted->ids), database_array_in(scratch, &wanted->link_targets)));
    ranks_look_ahead(catalogue);
    return found;
}

RecordSet *catalogue_fetch_found(Catalogue *catalogue, Arena *arena, const Answer *found, LockMode lock, GError **error)
{
    g_assert(lock != LOCK_NONE);
    Database *database = catalogue->database;
    const Rows *roots = found ? database_answer(database, found, error) : NULL;
    if (found && !roots)
        return NULL;
    g_autoptr(Arena) scratch = arena_new();
    List ids = roots ? rows_column(scratch, roots, 0) : (List){0};
    g_autoptr(RecordSet) set = g_new0(RecordSet, 1);
    set->index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    /* Each reads after it has locked, in statements of their own, and so sees what the last holder committed. */
    if (ids.count > 0 && !(lock == LOCK_TO_CHANGE ? read_to_change(catalogue, arena, &ids, &set->records, error)
                                                  : read_to_refer(database, arena, &ids, &set->records, error)))
        return NULL;
    LIST_EACH (const Work, record, &set->records)
        index_record(set, record, scratch);
    return g_steal_pointer(&set);
}

RecordSet *catalogue_fetch(Catalogue *catalogue, Arena *arena, const Wanted *wanted, LockMode lock, GError **error)
{
    g_autoptr(Answer) found = catalogue_find(catalogue, wanted);
    return catalogue_fetch_found(catalogue, arena, found, lock, error);
}

void catalogue_claim(Catalogue *catalogue, const List *identifiers)
{
    g_autofree char *array = database_array(identifiers);
    if (identifiers->count > 0)
        database_queue(catalogue->database, "SELECT claim_identifiers($1)", PARAMETERS(array));
}

bool catalogue_lock(Catalogue *catalogue, const Wanted *wanted, LockMode lock, GError **error)
{
    g_autoptr(Answer) found = catalogue_find(catalogue, wanted);
    const Rows *roots = found ? database_answer(catalogue->database, found, error) : NULL;
    if (!roots)
        return !found;
    g_autoptr(Arena) scratch = arena_new();
    List ids = rows_column(scratch, roots, 0);
    if (ids.count > 0)
        queue_locks(catalogue->database, &ids, lock);
    return true;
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
