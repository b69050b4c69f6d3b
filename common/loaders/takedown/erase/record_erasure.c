#include "loaders/takedown/erase/record_erasure.h"

#include "base/text.h"
#include "catalogue/store/file_store.h"
#include "catalogue/store/owner.h"
#include "loaders/takedown/erase/stored_events.h"
#include "loaders/takedown/remove.h"

#include <string.h>

enum {
    LONGEST_TITLE = 200,
    SHORTEST_NAME = 8, /* a shorter title, such as "Notes", gives nothing away in a ticket about other records */
    SHORTEST_WORD = 4,
};

static void traces_clear(Traces *traces)
{
    g_hash_table_unref(traces->identifiers);
    phrases_free(traces->names);
    phrases_free(traces->words);
    g_hash_table_unref(traces->runs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Traces, traces_clear)

/* From here on, the run's own history lists all that is to be erased, and history has every state of it. */
static void add_gone(Job *job, Catalogue *catalogue, Arena *arena, const List *gone)
{
    List kinds = {0};
    List keys = {0};
    LIST_EACH (const Gone, record, gone) {
        list_append(arena, &kinds, record->kind);
        list_append(arena, &keys, record->key);
        g_autofree char *title = text_excerpt(record->title ? record->title : record->key, LONGEST_TITLE);
        removal_ask(job, true, (Question){record->reference, record->title, .state = record->key},
                    arena_printf(arena, "what is kept of \"%s\" (%s), which the catalogue does not have now", title,
                                 record->reference));
    }
    database_queue(
        catalogue->database,
        "INSERT INTO history (run_id, kind, key, reference, action) "
        "SELECT $1, kind, key, key, 'deleted' FROM unnest($2::text[], $3::text[]) gone (kind, key)",
        PARAMETERS(NUMBER(catalogue->run_id), database_array_in(arena, &kinds), database_array_in(arena, &keys)));
}

static bool note_run(const Rows *row, void *runs)
{
    g_hash_table_insert(runs, GSIZE_TO_POINTER(rows_number(row, 0, 0)), GINT_TO_POINTER(rows_flag(row, 0, 1)));
    return true;
}

static bool note_trace(const Rows *row, void *data)
{
    Traces *traces = data;
    const char *text = rows_text(row, 0, 1);
    bool is_identifier = g_str_equal(rows_text(row, 0, 0), "identifier");
    if (is_identifier)
        g_hash_table_add(traces->identifiers, g_strdup(text));
    if (is_identifier || (g_str_equal(rows_text(row, 0, 0), "title") && strlen(text) >= SHORTEST_NAME))
        phrases_add(traces->names, text);
    if (is_identifier || strlen(text) >= SHORTEST_WORD)
        phrases_add(traces->words, text);
    return true;
}

/* The runs are locked now, so no revert is under way; but one may have ended since the records were found. */
static bool check_none_is_back(Database *database, Parameters run, GError **error)
{
    g_autoptr(Rows) back = database_query(
        database, "SELECT FROM history WHERE run_id = $1 AND record_state(kind, key) IS NOT NULL LIMIT 1", run, error);
    return back && (rows_count(back) == 0 ||
                    error_set(error, ERROR_CONFLICT, "Another ticket brought a record back meanwhile"));
}

static bool list_files(Job *job, Database *database, const Rows *hashes, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List all = rows_column(arena, hashes, 0);
    size_t count = 0;
    if (!store_doom(database, &all, &count, error))
        return false;
    job_set_count(job, "files", count);
    g_autoptr(GError) refusal = NULL;
    if (count == 0 || store_check_collector(database, job->store, &refusal))
        return true;
    /* No wait would help, so the ticket fails, and can be posted again. */
    if (error_is(refusal, ERROR_AWAY))
        refusal->code = ERROR_DISK;
    g_propagate_error(error, g_steal_pointer(&refusal));
    return false;
}

static bool forget(Job *job, Catalogue *catalogue, GError **error)
{
    Database *database = catalogue->database;
    const Parameters run = PARAMETERS(NUMBER(catalogue->run_id));
    g_auto(Traces) traces = {g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL), phrases_new(), phrases_new(),
                             g_hash_table_new(NULL, NULL)};
    if (!database_each(database, SQL(lock_touching_runs), run, note_run, traces.runs, error) ||
        !check_none_is_back(database, run, error) ||
        !database_each(database, SQL(traces_of_erased), run, note_trace, &traces, error) ||
        !database_execute(database, SQL(erase_staged), run, error))
        return false;
    g_autoptr(Rows) hashes = database_query(database, SQL(erase_history), run, error);
    return hashes && list_files(job, database, hashes, error) && stored_events_erase(database, &traces, error);
}

bool erase_records(Job *job, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Targets) targets = targets_lock(job, catalogue->database, arena, REACH_GONE, error);
    if (!targets || !remove_targets(job, catalogue, targets, NULL, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;
    add_gone(job, catalogue, arena, &targets->gone);
    return forget(job, catalogue, error);
}
