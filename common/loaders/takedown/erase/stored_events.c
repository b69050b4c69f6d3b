#include "loaders/takedown/erase/stored_events.h"

#include "base/values/email.h"
#include "database/arrays.h"

enum {
    RUNS_A_BATCH = 200,
};

static const char *const LISTS[] = {"records", "problems", "files_erased"};

/* The pass over the runs that have a trace. */
typedef struct {
    const Traces *traces;
    Arrays *runs;
    Arrays *entries;
} Rewriting;

static bool note_if_named(const Rows *row, void *data)
{
    const Traces *traces = data;
    void *run = GSIZE_TO_POINTER(rows_number(row, 0, 0));
    if (!g_hash_table_contains(traces->runs, run) && phrases_occur_in(traces->names, rows_text(row, 0, 1)))
        g_hash_table_insert(traces->runs, run, NULL);
    return true;
}

static bool is_identifier(const Traces *traces, const json_t *entry, const char *key)
{
    return json_get_text(entry, key) && g_hash_table_contains(traces->identifiers, json_get_text(entry, key));
}

/* Whether an event's entry is about an erased record. In a completed run, an entry that has a key is matched by that
 * alone. Other runs are matched by id too, since the key of a record that was never created means nothing. */
static bool is_erased_record(const Traces *traces, const json_t *entry, bool completed)
{
    return is_identifier(traces, entry, "key") ||
           (is_identifier(traces, entry, "id") && !(completed && json_object_get(entry, "key")));
}

static bool tells_of_erased(const Traces *traces, const json_t *value)
{
    g_autofree char *line = value ? json_to_line(value) : NULL;
    return phrases_occur_in(traces->words, line);
}

/* Only the problem's values are searched, without its severity and code, since the rest never quotes a record. */
static bool problem_tells_of_erased(const Traces *traces, json_t *problem)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (problem, key, value)
        if (!g_str_equal(key, "severity") && !g_str_equal(key, "code") && tells_of_erased(traces, value))
            return true;
    return false;
}

/* What takes the place of an entry of `list`, or NULL if it stays. */
static json_t *blank_of(const Traces *traces, const char *list, json_t *entry, bool completed, bool alone)
{
    if (g_str_equal(list, "files_erased"))
        return is_identifier(traces, entry, "record") ? json_pack("{ssss}", "record", ERASED, "name", ERASED) : NULL;
    if (g_str_equal(list, "records"))
        return is_erased_record(traces, entry, completed)
                   ? json_pack("{ss sn sO s[] ss*}", "id", ERASED, "title", "action", json_object_get(entry, "action"),
                               "changes", "key", json_object_get(entry, "key") ? ERASED : NULL)
                   : NULL;
    return alone || problem_tells_of_erased(traces, entry)
               ? json_pack("{sO sO ss ss}", "severity", json_object_get(entry, "severity"), "code",
                           json_object_get(entry, "code"), "message", ERASED, "hint",
                           "It was about a record that has since been erased.")
               : NULL;
}

static bool lists_only_erased(const Traces *traces, const json_t *event, bool completed)
{
    const json_t *records = json_object_get(event, "records");
    for (size_t i = 0; i < json_array_size(records); i++)
        if (!is_erased_record(traces, json_array_get(records, i), completed))
            return false;
    return json_array_size(records) > 0 && !json_is_true(json_object_get(event, "truncated"));
}

/* Its columns are the id, whether it completed, the event and the ticket. */
static bool rewrite_run(const Rows *row, void *data)
{
    const Rewriting *rewriting = data;
    const Traces *traces = rewriting->traces;
    void *run = GSIZE_TO_POINTER(rows_number(row, 0, 0));
    bool completed = rows_flag(row, 0, 1);
    g_autoptr(json_t) event = rows_json(row, 0, 2);
    bool alone = g_hash_table_lookup(traces->runs, run) || lists_only_erased(traces, event, completed);
    for (size_t list = 0; list < G_N_ELEMENTS(LISTS); list++) {
        json_t *entries = json_object_get(event, LISTS[list]);
        for (size_t i = 0; i < json_array_size(entries); i++) {
            json_t *blank = blank_of(traces, LISTS[list], json_array_get(entries, i), completed, alone);
            if (blank)
                json_array_set_new(entries, i, blank);
        }
    }
    if (tells_of_erased(traces, json_object_get(event, "context")))
        json_object_set_new(event, "context", json_object());
    g_autofree char *line = json_to_line(event);
    arrays_number(rewriting->runs, rows_number(row, 0, 0));
    arrays_text(rewriting->runs, line);
    arrays_flag(rewriting->runs, alone || phrases_occur_in(traces->words, rows_text(row, 0, 3)));
    arrays_end_row(rewriting->runs);
    return true;
}

/* Its columns are the run, the list, the position and the entry. A completed run's records are not among them. */
static bool rewrite_entry(const Rows *row, void *data)
{
    const Rewriting *rewriting = data;
    bool alone = g_hash_table_lookup(rewriting->traces->runs, GSIZE_TO_POINTER(rows_number(row, 0, 0)));
    g_autoptr(json_t) entry = rows_json(row, 0, 3);
    g_autoptr(json_t) blank = blank_of(rewriting->traces, rows_text(row, 0, 1), entry, false, alone);
    if (!blank)
        return true;
    g_autofree char *line = json_to_line(blank);
    arrays_number(rewriting->entries, rows_number(row, 0, 0));
    arrays_text(rewriting->entries, rows_text(row, 0, 1));
    arrays_number(rewriting->entries, rows_number(row, 0, 2));
    arrays_text(rewriting->entries, line);
    arrays_end_row(rewriting->entries);
    return true;
}

static bool rewrite(Database *database, const Traces *traces, const List *ids, GError **error)
{
    g_autofree char *array = database_array(ids);
    g_autoptr(Arrays) runs = arrays_new();
    g_autoptr(Arrays) entries = arrays_new();
    Rewriting rewriting = {traces, runs, entries};
    if (!database_each(
            database,
            "SELECT id, status = 'completed', event, ticket FROM ticket_run WHERE id = ANY ($1) ORDER BY id FOR UPDATE",
            PARAMETERS(array), rewrite_run, &rewriting, error) ||
        !database_each(database, "SELECT run_id, list, position, entry FROM ticket_detail WHERE run_id = ANY ($1)",
                       PARAMETERS(array), rewrite_entry, &rewriting, error))
        return false;
    arrays_queue(runs, database, SQL(replace_events));
    arrays_queue(entries, database,
                 "INSERT INTO ticket_detail SELECT * FROM unnest($1::bigint[], $2::text[], $3::bigint[], $4::text[]) "
                 "ON CONFLICT (run_id, list, position) DO UPDATE SET entry = excluded.entry");
    return database_wait(database, error);
}

bool stored_events_erase(Database *database, const Traces *traces, GError **error)
{
    if (!database_each(database,
                       "SELECT id, concat_ws(' ', event, ticket) FROM ticket_run UNION ALL SELECT run_id, entry FROM "
                       "ticket_detail",
                       NO_PARAMETERS, note_if_named, (void *)traces, error))
        return false;
    g_autoptr(Arena) arena = arena_new();
    List ids = {0};
    GHashTableIter each;
    g_hash_table_iter_init(&each, traces->runs);
    for (void *run = NULL; g_hash_table_iter_next(&each, &run, NULL);)
        list_append(arena, &ids, arena_strdup(arena, NUMBER(GPOINTER_TO_SIZE(run))));
    for (size_t done = 0; done < ids.count; done += RUNS_A_BATCH) {
        List batch = list_page(&ids, done, RUNS_A_BATCH);
        if (!rewrite(database, traces, &batch, error))
            return false;
    }
    return true;
}
