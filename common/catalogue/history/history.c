#include "catalogue/history/history.h"

#include "base/values/moment.h"
#include "catalogue/history/diff.h"
#include "catalogue/record/view.h"

enum {
    FIRST_PAGE = 200,
};

/* The columns of run_history.sql, with which those of record_history.sql start. */
enum {
    ENTRY_ID,
    KIND,
    REFERENCE,
    TITLE,
    ACTION,
    BEFORE,
    AFTER,
    TICKET_ID,
    TICKET_TYPE,
    USER,
    FINISHED_AT,
    UNDONE,
};

static json_t *describe(const Rows *row)
{
    json_t *changes = NULL;
    if (rows_text(row, 0, BEFORE) && rows_text(row, 0, AFTER)) {
        g_autoptr(json_t) before = view_state(rows_text(row, 0, KIND), rows_text(row, 0, BEFORE));
        g_autoptr(json_t) after = view_state(rows_text(row, 0, KIND), rows_text(row, 0, AFTER));
        changes = diff_views(before, after);
    }
    return json_pack("{ssss?ssso}", "id", rows_text(row, 0, REFERENCE), "title", rows_text(row, 0, TITLE), "action",
                     rows_text(row, 0, ACTION), "changes", changes ? changes : json_array());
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
} Page;

static bool add_entry(const Rows *row, void *data)
{
    Page *page = data;
    g_autoptr(json_t) entry = describe(row);
    g_autofree char *line = json_to_line(entry);
    spill_append(page->records, line);
    add_count(page->counts, rows_text(row, 0, ACTION), 1);
    page->last_id = rows_number(row, 0, ENTRY_ID);
    page->rows++;
    return true;
}

/* The planner does not know how many rows the run has, and may sort them all for every page. So pages grow. */
static bool read_page(Database *database, gint64 run_id, const char *actions, Page *page, GError **error)
{
    page->size = MAX(FIRST_PAGE, page->size * 2);
    page->rows = 0;
    return database_each(database, SQL(run_history),
                         PARAMETERS(NUMBER(run_id), NUMBER(page->last_id), actions, NUMBER(page->size)), add_entry,
                         page, error);
}

static bool count_action(const Rows *row, void *counts)
{
    add_count(counts, rows_text(row, 0, 0), rows_number(row, 0, 1));
    return true;
}

bool history_of_run(Database *database, gint64 run_id, size_t enough, Spill *records, json_t *counts, GError **error)
{
    g_autoptr(json_t) first_counts = json_copy(counts);
    Page page = {records, first_counts};
    size_t start = spill_end(records);
    if (!read_page(database, run_id, "{created,updated,deleted,unchanged}", &page, error))
        return false;
    if (page.rows < page.size) {
        json_object_update(counts, first_counts);
        return true;
    }

    spill_truncate(records, start);
    const char *const passes[] = {"{created,updated,deleted}", "{unchanged}"};
    for (size_t i = 0; i < G_N_ELEMENTS(passes); i++)
        for (page = (Page){records}; page.rows == page.size && spill_end(records) < enough;)
            if (!read_page(database, run_id, passes[i], &page, error))
                return false;
    return database_each(database, "SELECT action, count(*) FROM history WHERE run_id = $1 GROUP BY action",
                         PARAMETERS(NUMBER(run_id)), count_action, counts, error);
}

static bool add_change(const Rows *row, void *changes)
{
    json_t *change =
        json_pack("{ssssss?sssb}", "ticket_id", rows_text(row, 0, TICKET_ID), "ticket_type",
                  rows_text(row, 0, TICKET_TYPE), "user", rows_text(row, 0, USER), "finished_at",
                  moment_from_database(rows_text(row, 0, FINISHED_AT)).text, "reverted", rows_flag(row, 0, UNDONE));
    json_object_update_new(change, describe(row));
    json_array_append_new(changes, change);
    return true;
}

json_t *history_of_record(Database *database, const char *kind, const char *key, GError **error)
{
    g_autoptr(json_t) changes = json_array();
    if (!database_each(database, SQL(record_history), PARAMETERS(kind, key), add_change, changes, error))
        return NULL;
    return g_steal_pointer(&changes);
}
