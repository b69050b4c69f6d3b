#include "catalogue/history/history.h"

enum {
    FIRST_PAGE = 200,
};

/* The columns of run_history.sql. */
enum {
    ENTRY_ID,
    KIND,
    KEY,
    REFERENCE,
    TITLE,
    ACTION,
    BEFORE,
    AFTER,
    IS_LAST,
};

char *history_record_key(const char *kind, const char *key)
{
    return g_strconcat(g_str_equal(kind, "work") ? "work:" : "", key, NULL);
}

json_t *history_describe(const Rows *row, void *pair)
{
    if (!rows_flag(row, 0, IS_LAST)) {
        state_pair_add(pair, rows_text(row, 0, BEFORE), rows_text(row, 0, AFTER));
        return NULL;
    }
    json_t *changes =
        state_pair_compare(pair, rows_text(row, 0, KIND), rows_text(row, 0, BEFORE), rows_text(row, 0, AFTER));
    return json_pack("{ssss?ssso}", "id", rows_text(row, 0, REFERENCE), "title", rows_text(row, 0, TITLE), "action",
                     rows_text(row, 0, ACTION), "changes", changes);
}

json_t *history_describe_with_key(const Rows *row, void *pair)
{
    json_t *entry = history_describe(row, pair);
    g_autofree char *key = entry ? history_record_key(rows_text(row, 0, KIND), rows_text(row, 0, KEY)) : NULL;
    if (entry)
        json_object_set_new(entry, "key", json_string(key));
    return entry;
}

static void add_count(json_t *counts, const char *action, gint64 more)
{
    json_object_set_new(counts, action, json_integer(json_integer_value(json_object_get(counts, action)) + more));
}

typedef struct {
    Spill *records;
    json_t *counts;
    gint64 last_id;
    gint64 size;
    gint64 rows;
    StatePair pair;
} RunPage;

static bool add_entry(const Rows *row, void *data)
{
    RunPage *page = data;
    g_autoptr(json_t) entry = history_describe_with_key(row, &page->pair);
    if (!entry)
        return true;
    g_autofree char *line = json_to_line(entry);
    spill_append(page->records, line);
    add_count(page->counts, rows_text(row, 0, ACTION), 1);
    page->last_id = rows_number(row, 0, ENTRY_ID);
    page->rows++;
    return true;
}

/* The planner does not know how many rows the run has, and may sort them all for every page. So pages grow. */
static bool read_page(Database *database, gint64 run_id, const char *actions, RunPage *page, GError **error)
{
    page->size = MAX(FIRST_PAGE, page->size * 2);
    page->rows = 0;
    bool was_read = database_each(database, SQL(run_history),
                                  PARAMETERS(NUMBER(run_id), NUMBER(page->last_id), actions, NUMBER(page->size)),
                                  add_entry, page, error);
    state_pair_clear(&page->pair);
    return was_read;
}

static bool count_action(const Rows *row, void *counts)
{
    add_count(counts, rows_text(row, 0, 0), rows_number(row, 0, 1));
    return true;
}

bool history_of_run(Database *database, gint64 run_id, size_t enough, Spill *records, json_t *counts, GError **error)
{
    g_autoptr(json_t) first_counts = json_copy(counts);
    RunPage page = {records, first_counts};
    size_t start = spill_end(records);
    if (!read_page(database, run_id, HISTORY_ACTIONS, &page, error))
        return false;
    if (page.rows < page.size) {
        json_object_update(counts, first_counts);
        return true;
    }

    spill_truncate(records, start);
    const char *const passes[] = {"{created,updated,deleted}", "{unchanged}"};
    for (size_t i = 0; i < G_N_ELEMENTS(passes); i++)
        for (page = (RunPage){records}; page.rows == page.size && spill_end(records) < enough;)
            if (!read_page(database, run_id, passes[i], &page, error))
                return false;
    return database_each(database, "SELECT action, count(*) FROM history WHERE run_id = $1 GROUP BY action",
                         PARAMETERS(NUMBER(run_id)), count_action, counts, error);
}
