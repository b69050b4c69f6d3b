/* Writing records and their history: new ones by COPY, changed ones from their states; and deleting them. */
#include "catalogue/catalogue.h"

#include "base/digest.h"
#include "catalogue/record/columns.h"
#include "catalogue/record/state.h"
#include "catalogue/search/index.h"
#include "database/copy.h"

#include <string.h>

enum {
    ACCOUNT_DIGITS = 13, /* 52 bits, which any JSON reader holds exactly */
};

typedef struct {
    Catalogue *catalogue;
    Arena *arena;
    List new_rows[TABLE_COUNT]; /* of StoredRow */
    List written;               /* the records that are new or changed */
    GString *history;
    List changed_ids;
    GString *changed_states;
} Saving;

static void saving_clear(Saving *saving)
{
    g_string_free(saving->history, true);
    g_string_free(saving->changed_states, true);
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
    for (const TermRole *role = term_roles; role->name; role++)
        drop_repeats(arena, G_STRUCT_MEMBER_P(work, role->offset));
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

static bool give_ids(Database *database, const List *ids, GError **error)
{
    if (ids->count == 0)
        return true;
    g_autoptr(Rows) drawn = database_query(
        database, "SELECT string_agg(nextval('row_id')::text, ' ') FROM generate_series(1, (SELECT $1::integer))",
        PARAMETERS(NUMBER(ids->count)), error);
    if (!drawn)
        return false;
    char *next = (char *)rows_text(drawn, 0, 0);
    LIST_EACH (gint64, id, ids)
        *id = g_ascii_strtoll(next, &next, 10);
    return true;
}

/* An account's id is a salted hash of its address: the same in a dry run, after a revert and in every daemon. */
static bool give_accounts(Database *database, const List *contributors, GError **error)
{
    if (contributors->count == 0)
        return true;
    g_autoptr(Rows) salt = database_query(database, "SELECT account_salt FROM installation", NO_PARAMETERS, error);
    if (!salt)
        return false;
    LIST_EACH (Contributor, contributor, contributors) {
        g_autofree char *address = g_utf8_casefold(contributor->email, -1);
        g_autofree char *salted = g_strconcat(rows_text(salt, 0, 0), address, NULL);
        Sha256 hash = sha256_of(salted, strlen(salted));
        hash.hex[ACCOUNT_DIGITS] = '\0';
        contributor->account = g_ascii_strtoll(hash.hex, NULL, 16) + 1;
    }
    return true;
}

static bool give_numbers(Saving *saving, const List *records, GError **error)
{
    List ids = {0};
    List with_address = {0};
    LIST_EACH (const Work, record, records) {
        List rows = record_rows(saving->arena, record);
        LIST_EACH (const StoredRow, row, &rows) {
            if (row_id(row) && *row_id(row) == 0)
                list_append(saving->arena, &ids, row_id(row));
            if (row->table == TABLE_CONTRIBUTOR && ((Contributor *)row->object)->email)
                list_append(saving->arena, &with_address, row->object);
        }
    }
    Database *database = saving->catalogue->database;
    return give_ids(database, &ids, error) && give_accounts(database, &with_address, error);
}

static void add_history(Saving *saving, const Work *record, const char *action, const char *prior)
{
    copy_number(saving->history, saving->catalogue->run_id);
    copy_text(saving->history, "work");
    copy_number(saving->history, record->id);
    copy_text(saving->history, work_reference(saving->arena, record));
    copy_text(saving->history, record->title);
    copy_text(saving->history, action);
    copy_text(saving->history, prior);
    copy_end_row(saving->history);
}

static char *file_key(Arena *arena, const StoredFile *file)
{
    return arena_printf(arena, "%s %s", file->sha256, file->name);
}

/* `after` is NULL if the record is deleted. */
static void note_erased_files(Saving *saving, Arena *arena, const Work *after, const Work *before)
{
    g_autoptr(GHashTable) kept = g_hash_table_new(g_str_hash, g_str_equal);
    const Work *record = after ? after : before;
    List rows = after ? record_rows(arena, after) : (List){0};
    LIST_EACH (const StoredRow, row, &rows)
        if (row->table == TABLE_FILE)
            g_hash_table_add(kept, file_key(arena, row->object));

    rows = record_rows(arena, before);
    LIST_EACH (const StoredRow, row, &rows) {
        if (row->table != TABLE_FILE || g_hash_table_contains(kept, file_key(arena, row->object)))
            continue;
        const StoredFile *file = row->object;
        g_autoptr(json_t) entry =
            json_pack("{ssssss}", "record", work_reference(arena, record), "name", file->name, "sha256", file->sha256);
        g_autofree char *line = json_to_line(entry);
        spill_append(saving->catalogue->erased_files, line);
    }
}

/* `arena` is the loader's: the record keeps pointers to the stamps of its earlier self. */
static void add_record(Saving *saving, Arena *arena, Work *record)
{
    const Catalogue *catalogue = saving->catalogue;
    const Work *before = state_to_record(arena, record->stored_state);
    g_autoptr(Arena) scratch = arena_new();
    bool differs = state_stamp(scratch, record, before, (Stamps){catalogue->now, catalogue->now, catalogue->user});
    if (differs)
        list_append(saving->arena, &saving->written, record);
    if (!before) {
        List rows = record_rows(saving->arena, record);
        LIST_EACH (const StoredRow, row, &rows)
            list_append(saving->arena, &saving->new_rows[row->table], row);
        add_history(saving, record, "created", NULL);
    } else if (differs) {
        g_autoptr(json_t) state = state_of_record(scratch, record);
        g_autofree char *line = json_to_line(state);
        g_string_append_c(saving->changed_states, saving->changed_ids.count > 0 ? ',' : '[');
        g_string_append(saving->changed_states, line);
        list_append(saving->arena, &saving->changed_ids, arena_strdup(saving->arena, NUMBER(record->id)));
        note_erased_files(saving, scratch, record, before);
        add_history(saving, record, "updated", record->stored_state);
    } else if (!record->incidental) {
        add_history(saving, record, "unchanged", NULL);
    }
}

static void make_rows(GString *text, const void *rows)
{
    LIST_EACH (const StoredRow, row, (const List *)rows)
        row_copy(row, text);
}

static bool copy_new_rows(const Saving *saving, GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);
    Copy copies[TABLE_COUNT + 2];
    size_t count = 0;
    for (TableId table = 0; table < TABLE_COUNT; table++)
        if (saving->new_rows[table].count > 0)
            copies[count++] =
                (Copy){stored_table_copy(saving->arena, table), text, make_rows, &saving->new_rows[table]};
    if (saving->written.count > 0)
        copies[count++] = (Copy){COPY_WORK_WORDS, text, search_make_rows, &saving->written};
    if (saving->history->len > 0)
        copies[count++] =
            (Copy){"COPY history (run_id, kind, key, reference, title, action, prior) FROM STDIN", saving->history};
    return count == 0 || database_copy_all(saving->catalogue->database, copies, count, error);
}

/* Changes come first, since they may free an identifier that a new record takes. */
static bool write_all(Saving *saving, GError **error)
{
    Database *database = saving->catalogue->database;
    if (saving->changed_ids.count > 0) {
        g_autofree char *ids = database_array(&saving->changed_ids);
        g_string_append_c(saving->changed_states, ']');
        if (!database_execute(database, "SELECT empty_records($1)", PARAMETERS(ids), error) ||
            !database_execute(database, "SELECT fill_records($1)", PARAMETERS(saving->changed_states->str), error))
            return false;
    }
    return copy_new_rows(saving, error);
}

bool catalogue_save(Catalogue *catalogue, Arena *arena, const List *records, GError **error)
{
    g_assert(catalogue->run_id > 0);
    LIST_EACH (const Work, record, records)
        g_assert(!record->container && (record->id != 0) == (record->stored_state != NULL));

    g_auto(Saving) saving = {catalogue, arena_new(), .history = g_string_new(NULL),
                             .changed_states = g_string_new(NULL)};
    LIST_EACH (Work, record, records)
        tidy(arena, record);
    if (!give_numbers(&saving, records, error))
        return false;
    LIST_EACH (Work, record, records)
        add_record(&saving, arena, record);
    return write_all(&saving, error);
}

bool catalogue_empty(Catalogue *catalogue, const List *records, GError **error)
{
    g_auto(Saving) saving = {catalogue, arena_new(), .history = g_string_new(NULL),
                             .changed_states = g_string_new(NULL)};
    List ids = {0};
    LIST_EACH (const Work, record, records) {
        g_assert(record->stored_state);
        list_append(saving.arena, &ids, arena_strdup(saving.arena, NUMBER(record->id)));
        note_erased_files(&saving, saving.arena, NULL, record);
        add_history(&saving, record, "deleted", record->stored_state);
    }
    g_autofree char *array = database_array(&ids);
    return ids.count == 0 ||
           (database_execute(catalogue->database, "SELECT empty_records($1)", PARAMETERS(array), error) &&
            copy_new_rows(&saving, error));
}

bool catalogue_drop(Catalogue *catalogue, const List *ids, GError **error)
{
    g_autofree char *array = database_array(ids);
    return database_execute(catalogue->database, "DELETE FROM work WHERE id = ANY ($1)", PARAMETERS(array), error);
}
