/* Saving what is new or changed in records, with their history; and deleting them. */
#include "catalogue/catalogue.h"

#include "base/digest.h"
#include "catalogue/ranks/ranks.h"
#include "catalogue/record/revision.h"
#include "catalogue/record/state.h"
#include "catalogue/record/writing.h"
#include "catalogue/search/index.h"
#include "catalogue/terms/suggestions.h"
#include "database/statistics.h"

#include <string.h>

enum {
    MANY_WORKS = 50,
    ACCOUNT_DIGITS = 13, /* 52 bits, which any JSON reader holds exactly */
};

typedef struct {
    Catalogue *catalogue;
    Arena *arena;
    Arrays *history;
    List created; /* records, as are the next */
    List changed;
    List touched_works; /* ids, as are the next */
    List gone_works;
    List rewritten_works; /* StoredRow, as are the next */
    List new_rows[TABLE_COUNT];
} Saving;

static void saving_clear(Saving *saving)
{
    arrays_free(saving->history);
    arena_free(saving->arena);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Saving, saving_clear)

/* Makes a new list, since works that inherit their terms may share the old one. */
static void drop_repeats(Arena *arena, List *terms)
{
    if (terms->count < 2)
        return;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    List distinct = {0};
    LIST_EACH (const Term, term, terms)
        if (g_hash_table_add(seen, (void *)term->id))
            list_append(arena, &distinct, term);
    *terms = distinct;
}

static void tidy(Arena *arena, Work *work)
{
    for (const StoredList *list = stored_tables[TABLE_WORK].lists; list->name; list++)
        if (list->table == TABLE_WORK_TERM)
            drop_repeats(arena, list_of(list, work));
    void **expressions = work->expressions.items;
    for (size_t i = work->expressions.count; i-- > 1;) {
        Expression *expression = expressions[i];
        if (expression->master) {
            expressions[i] = expressions[i - 1];
            expressions[i - 1] = expression;
        }
    }
    LIST_EACH (Work, component, &work->components)
        tidy(arena, component);
}

void catalogue_clear(Catalogue *catalogue)
{
    g_clear_pointer(&catalogue->spare_ids, g_array_unref);
    g_clear_pointer(&catalogue->drawn_ids, answer_free);
    g_clear_pointer(&catalogue->ranks, ranks_free);
    g_clear_pointer(&catalogue->suggestions, suggestions_free);
}

void catalogue_expect_rows(Catalogue *catalogue, size_t count)
{
    if (!catalogue->spare_ids)
        catalogue->spare_ids = g_array_new(false, false, sizeof(gint64));
    if (!catalogue->drawn_ids && count > catalogue->spare_ids->len)
        catalogue->drawn_ids = database_ask(
            catalogue->database,
            "SELECT string_agg(nextval('row_id')::text, ' ') FROM generate_series(1, (SELECT $1::integer))",
            PARAMETERS(NUMBER(count - catalogue->spare_ids->len)));
}

static bool take_drawn_ids(Catalogue *catalogue, GError **error)
{
    g_autoptr(Answer) answer = g_steal_pointer(&catalogue->drawn_ids);
    const Rows *drawn = database_answer(catalogue->database, answer, error);
    for (char *next = drawn ? (char *)rows_text(drawn, 0, 0) : ""; *next;) {
        gint64 id = g_ascii_strtoll(next, &next, 10);
        g_array_append_val(catalogue->spare_ids, id);
    }
    return drawn != NULL;
}

static bool give_ids(Catalogue *catalogue, const List *ids, GError **error)
{
    for (catalogue_expect_rows(catalogue, ids->count); catalogue->drawn_ids;
         catalogue_expect_rows(catalogue, ids->count))
        if (!take_drawn_ids(catalogue, error))
            return false;
    for (size_t i = 0; i < ids->count; i++)
        *(gint64 *)ids->items[i] = g_array_index(catalogue->spare_ids, gint64, i);
    g_array_remove_range(catalogue->spare_ids, 0, (guint)ids->count);
    return true;
}

/* An account's id is a salted hash of its address: the same in a dry run, after a revert and in every daemon. */
static bool give_accounts(Database *database, const List *contributors, GError **error)
{
    if (contributors->count == 0)
        return true;
    const Rows *salt = database_constant(database, "SELECT account_salt FROM installation", error);
    if (!salt)
        return false;
    LIST_EACH (Contributor, contributor, contributors) {
        if (!contributor->email)
            continue;
        g_autofree char *address = g_utf8_casefold(contributor->email, -1);
        g_autofree char *salted = g_strconcat(rows_text(salt, 0, 0), address, NULL);
        Sha256 hash = sha256_of(salted, strlen(salted));
        hash.hex[ACCOUNT_DIGITS] = '\0';
        contributor->account = g_ascii_strtoll(hash.hex, NULL, 16) + 1;
    }
    return true;
}

/* The ranks need the ids, and may take an address away. */
static bool complete(Catalogue *catalogue, Arena *arena, const List *records, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    List ids = {0};
    List with_address = {0};
    LIST_EACH (const Work, record, records) {
        List rows = record_rows(scratch, record);
        LIST_EACH (const StoredRow, row, &rows) {
            if (row_id(row) && *row_id(row) == 0)
                list_append(scratch, &ids, row_id(row));
            if (row->table == TABLE_CONTRIBUTOR && ((Contributor *)row->object)->email)
                list_append(scratch, &with_address, row->object);
        }
    }
    return give_ids(catalogue, &ids, error) && ranks_apply(catalogue, arena, records, error) &&
           give_accounts(catalogue->database, &with_address, error);
}

/* `parts` is NULL for the whole record. */
static void add_history(Saving *saving, const Work *record, const char *action, const List *parts)
{
    arrays_number(saving->history, saving->catalogue->run_id);
    arrays_number(saving->history, record->id);
    arrays_text(saving->history, work_reference(saving->arena, record));
    arrays_text(saving->history, record->title);
    arrays_text(saving->history, action);
    arrays_text(saving->history, parts ? database_array_in(saving->arena, parts) : NULL);
    arrays_end_row(saving->history);
}

static char *file_key(Arena *arena, const StoredFile *file)
{
    return arena_printf(arena, "%s %s", file->sha256, file->name);
}

static void note_erased_files(Saving *saving, const Work *record, bool is_deleted)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) kept = g_hash_table_new(g_str_hash, g_str_equal);
    List rows = is_deleted ? (List){0} : record_rows(arena, record);
    LIST_EACH (const StoredRow, row, &rows)
        if (row->table == TABLE_FILE)
            g_hash_table_add(kept, file_key(arena, row->object));

    LIST_EACH (const StoredRow, row, original_rows(record->original)) {
        if (row->table != TABLE_FILE || g_hash_table_contains(kept, file_key(arena, row->object)))
            continue;
        const StoredFile *file = row->object;
        g_autoptr(json_t) entry =
            json_pack("{ssssss}", "record", work_reference(arena, record), "name", file->name, "sha256", file->sha256);
        g_autofree char *line = json_to_line(entry);
        spill_append(saving->catalogue->erased_files, line);
    }
}

static void add_new_record(Saving *saving, Work *record, Stamps now)
{
    List rows = record_rows(saving->arena, record);
    stamp_new_rows(&rows, now);
    LIST_EACH (const StoredRow, row, &rows)
        list_append(saving->arena, &saving->new_rows[row->table], row);
    list_append(saving->arena, &saving->created, record);
    add_history(saving, record, "created", NULL);
}

static void add_fetched_record(Saving *saving, Work *record, Stamps now)
{
    Arena *arena = saving->arena;
    Revision revision = revision_of(arena, record, now);
    if (revision.works.count == 0) {
        if (!record->incidental)
            add_history(saving, record, "unchanged", NULL);
        return;
    }
    LIST_EACH (const char, id, &revision.works)
        list_append(arena, &saving->touched_works, id);
    LIST_EACH (const char, id, &revision.gone)
        list_append(arena, &saving->gone_works, id);
    LIST_EACH (const StoredRow, row, &revision.rows)
        list_append(arena, row->table == TABLE_WORK ? &saving->rewritten_works : &saving->new_rows[row->table], row);
    list_append(arena, &saving->changed, record);
    note_erased_files(saving, record, false);
    add_history(saving, record, "updated", revision.is_whole ? NULL : &revision.works);
}

static void queue_for_ids(Database *database, const char *sql, const List *ids)
{
    g_autofree char *array = database_array(ids);
    if (ids->count > 0)
        database_queue(database, sql, PARAMETERS(array));
}

/* History comes first, since it keeps what is there; then changes, which may free an identifier for a new record. */
static void write_all(Saving *saving)
{
    Database *database = saving->catalogue->database;
    arrays_queue(saving->history, database, SQL(add_history));
    queue_for_ids(database, "SELECT empty_works($1)", &saving->touched_works);
    works_replace(database, &saving->rewritten_works);
    queue_for_ids(database, "DELETE FROM work WHERE id = ANY ($1)", &saving->gone_works);
    for (TableId table = 0; table < TABLE_COUNT; table++) {
        rows_insert(database, table, &saving->new_rows[table]);
        if (table == TABLE_WORK)
            database_push(database);
    }
    search_index_records(database, &saving->changed, true);
    search_index_records(database, &saving->created, false);
    if (saving->new_rows[TABLE_WORK].count + saving->touched_works.count >= MANY_WORKS)
        statistics_refresh(database);
    database_push(database);
}

bool catalogue_save(Catalogue *catalogue, Arena *arena, const List *records, GError **error)
{
    g_assert(catalogue->run_id > 0);
    LIST_EACH (Work, record, records) {
        g_assert(!record->container && (record->id != 0) == (record->original != NULL));
        tidy(arena, record);
    }
    if (!complete(catalogue, arena, records, error))
        return false;
    g_auto(Saving) saving = {catalogue, arena_new(), arrays_new()};
    LIST_EACH (Work, record, records)
        (record->original ? add_fetched_record
                          : add_new_record)(&saving, record, (Stamps){catalogue->now, catalogue->now, catalogue->user});
    write_all(&saving);
    return true;
}

void catalogue_refill(Catalogue *catalogue, const List *states)
{
    g_autoptr(Arena) arena = arena_new();
    List rows = {0};
    LIST_EACH (const char, state, states)
        state_add_rows(arena, state, &rows);
    List by_table[TABLE_COUNT] = {0};
    LIST_EACH (const StoredRow, row, &rows)
        list_append(arena, &by_table[row->table], row);
    works_replace(catalogue->database, &by_table[TABLE_WORK]);
    for (TableId table = TABLE_WORK + 1; table < TABLE_COUNT; table++)
        rows_insert(catalogue->database, table, &by_table[table]);
}

static void empty_records(Catalogue *catalogue, const List *records, bool erases_files)
{
    g_auto(Saving) saving = {catalogue, arena_new(), arrays_new()};
    List ids = {0};
    LIST_EACH (const Work, record, records) {
        g_assert(record->original);
        list_append(saving.arena, &ids, arena_strdup(saving.arena, NUMBER(record->id)));
        if (erases_files)
            note_erased_files(&saving, record, true);
        add_history(&saving, record, "deleted", NULL);
    }
    arrays_queue(saving.history, catalogue->database, SQL(add_history));
    queue_for_ids(catalogue->database, "SELECT empty_records($1)", &ids);
}

void catalogue_empty(Catalogue *catalogue, const List *records)
{
    empty_records(catalogue, records, true);
}

void catalogue_move_out(Catalogue *catalogue, const List *records)
{
    empty_records(catalogue, records, false);
}

bool catalogue_drop(Catalogue *catalogue, const List *ids, GError **error)
{
    g_autofree char *array = database_array(ids);
    return database_execute(catalogue->database, "DELETE FROM work WHERE id = ANY ($1)", PARAMETERS(array), error);
}
