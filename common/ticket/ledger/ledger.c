#include "ticket/ledger/ledger.h"

#include "catalogue/history/history.h"
#include "database/copy.h"
#include "database/locks.h"

enum {
    DETAIL_BATCH = 1024 * 1024,
};

void standing_clear(Standing *standing)
{
    g_free(standing->ticket_hash);
    g_free(standing->files_hash);
    g_free(standing->asked_token);
}

static Standing standing_of(const Rows *row)
{
    return (Standing){
        .delivered_run = rows_number(row, 0, 0),
        .attempts = (int)rows_number(row, 0, 1),
        .completed_run = rows_number(row, 0, 2),
        .undone = rows_flag(row, 0, 3),
        .ticket_hash = g_strdup(rows_text(row, 0, 4)),
        .files_hash = g_strdup(rows_text(row, 0, 5)),
        .asked_token = g_strdup(rows_text(row, 0, 6)),
    };
}

bool ledger_look(Database *database, const char *ticket_id, const MessageIdentity *message, Standing *standing,
                 GError **error)
{
    g_autoptr(Answer) look = database_ask(database, SQL(ledger_look), PARAMETERS(ticket_id, message->fingerprint));
    g_autoptr(Rows) twin =
        database_query(database, SQL(ledger_twin), PARAMETERS(message->digest, message->key_hash), error);
    if (!twin)
        return false;
    *standing = standing_of(database_answer(database, look, NULL));
    if (rows_count(twin) > 0)
        standing->twin = (Twin){rows_number(twin, 0, 0), message_from_fingerprint(rows_text(twin, 0, 1))};
    return true;
}

void ledger_introduce(Database *database, const char *ticket_id)
{
    database_queue(database, "SELECT pass_lost_ids()", NO_PARAMETERS);
    database_queue(database,
                   "INSERT INTO ticket_session VALUES (pg_backend_pid(), $1) "
                   "ON CONFLICT (pid) DO UPDATE SET ticket_id = excluded.ticket_id",
                   PARAMETERS(ticket_id));
}

bool ledger_begin(Database *database, const char *ticket_id, const char *fingerprint, gint64 *run_id,
                  Standing *standing, GError **error)
{
    database_queue(database, "BEGIN", NO_PARAMETERS);
    g_autoptr(Answer) draw =
        database_ask(database, "SELECT nextval('run_id'), pg_advisory_xact_lock" LOCK_OF_TICKET("$1"),
                     PARAMETERS(ticket_id ? ticket_id : fingerprint));
    g_autoptr(Answer) look = database_ask(database, SQL(ledger_look), PARAMETERS(ticket_id, fingerprint));
    if (!database_execute(database, "SAVEPOINT begun", NO_PARAMETERS, error))
        return false;
    *run_id = rows_number(database_answer(database, draw, NULL), 0, 0);
    *standing = standing_of(database_answer(database, look, NULL));
    return true;
}

bool ledger_draw_run(Database *database, gint64 *run_id, GError **error)
{
    g_autoptr(Rows) drawn = database_query(database, "SELECT nextval('run_id')", NO_PARAMETERS, error);
    *run_id = drawn ? rows_number(drawn, 0, 0) : 0;
    return drawn != NULL;
}

bool ledger_take_back(Database *database, GError **error)
{
    return database_execute(database, "ROLLBACK TO begun", NO_PARAMETERS, error);
}

typedef struct {
    Database *database;
    gint64 run_id;
    const char *list;
    gint64 position;
    GString *rows;
    GError **error;
} Details;

static bool send_details(Details *details)
{
    return database_copy(details->database, "COPY ticket_detail (run_id, list, position, entry) FROM STDIN",
                         details->rows, details->error);
}

static bool add_detail(const char *line, void *data)
{
    Details *details = data;
    copy_number(details->rows, details->run_id);
    copy_text(details->rows, details->list);
    copy_number(details->rows, ++details->position);
    copy_text(details->rows, line);
    copy_end_row(details->rows);
    return details->rows->len < DETAIL_BATCH || send_details(details);
}

static bool record_details(Database *database, gint64 run_id, const Report *report, GError **error)
{
    g_autoptr(GString) rows = g_string_new(NULL);
    g_autoptr(GError) fault = NULL;
    Details details = {database, run_id, "problems", 0, rows, &fault};
    bool written = problems_each(report->problems, add_detail, &details);
    details.list = "files_erased";
    written = written && spill_each(report->erased_files, add_detail, &details);
    details.list = "records";
    written = written && (report->status == STATUS_COMPLETED || spill_each(report->records, add_detail, &details));
    if (written && send_details(&details))
        return true;
    if (!fault)
        return error_set_disk(error, "Cannot read a temporary file");
    g_propagate_error(error, g_steal_pointer(&fault));
    return false;
}

#define NUMBER_OR_NULL(number) ((number) != 0 ? NUMBER(number) : NULL)

static bool changes_records(const json_t *event)
{
    const json_t *counts = json_object_get(event, "counts");
    return json_integer_value(json_object_get(counts, "created")) > 0 ||
           json_integer_value(json_object_get(counts, "updated")) > 0 ||
           json_integer_value(json_object_get(counts, "deleted")) > 0;
}

bool ledger_record(Database *database, const LedgerEntry *entry, GError **error)
{
    const Report *report = entry->report;
    const Ticket *ticket = report->ticket;
    if (json_is_true(json_object_get(entry->event, "truncated")) &&
        !record_details(database, entry->run_id, report, error))
        return false;
    bool stands = report->status == STATUS_COMPLETED;
    g_autofree char *event = json_to_line(entry->event);
    g_autoptr(json_t) problem_counts = problems_count_by_code(report->problems);
    g_autofree char *codes = json_to_line(problem_counts);
    bool has_next_step = report->status == STATUS_PREVIEWED || report->status == STATUS_NEEDS_CONFIRMATION;
    g_autofree char *kept = has_next_step ? ticket_to_keep(ticket) : NULL;
    database_queue(database, SQL(ledger_record),
                   PARAMETERS(NUMBER(entry->run_id), ticket->id, ticket->type, NUMBER_OR_NULL(report->attempt),
                              status_name(report->status), ticket->user, json_get_text(entry->event, "finished_at"),
                              stands ? ticket->hash.hex : NULL, stands ? entry->files_hash : NULL,
                              stands ? NUMBER_OR_NULL(entry->findings->basis) : NULL,
                              stands ? NUMBER_OR_NULL(entry->findings->reverts) : NULL,
                              json_get_text(entry->event, "event_id"), event, entry->message->fingerprint,
                              entry->message->key_hash, codes,
                              BOOLEAN(stands && entry->queues_changes && changes_records(entry->event)),
                              BOOLEAN(entry->cancels), kept));
    return true;
}

bool ledger_repeat(Database *database, gint64 run_id, const MessageIdentity *message, GError **error)
{
    return database_execute(database, SQL(ledger_repeat),
                            PARAMETERS(NUMBER(run_id), message->fingerprint, message->key_hash), error);
}

bool ledger_note_copy(Database *database, gint64 run_id, const MessageIdentity *message, GError **error)
{
    return database_execute(database, "INSERT INTO delivery (fingerprint, run_id, is_copy) VALUES ($1, $2, true)",
                            PARAMETERS(message->fingerprint, NUMBER(run_id)), error);
}

json_t *ledger_event(Database *database, gint64 run_id, GError **error)
{
    g_autoptr(Rows) row =
        database_query(database, "SELECT event FROM ticket_run WHERE id = $1", PARAMETERS(NUMBER(run_id)), error);
    if (row && rows_count(row) == 0)
        error_set(error, ERROR_INTERNAL, "The ledger has lost run %" G_GINT64_FORMAT, run_id);
    return row && rows_count(row) > 0 ? rows_json(row, 0, 0) : NULL;
}

static bool append_line(const char *line, void *list)
{
    return json_array_append_new(list, json_loads(line, 0, NULL)) == 0;
}

static bool append_detail(const Rows *row, void *event)
{
    return append_line(rows_text(row, 0, 1), json_object_get(event, rows_text(row, 0, 0)));
}

static bool restore_lists(Database *database, gint64 run_id, json_t *event, GError **error)
{
    json_array_clear(json_object_get(event, "problems"));
    json_array_clear(json_object_get(event, "files_erased"));
    json_array_clear(json_object_get(event, "records"));
    json_object_set_new(event, "truncated", json_false());
    g_autoptr(Spill) records = spill_new();
    return database_each(database, "SELECT list, entry FROM ticket_detail WHERE run_id = $1 ORDER BY list, position",
                         PARAMETERS(NUMBER(run_id)), append_detail, event, error) &&
           history_of_run(database, run_id, G_MAXSIZE, records, NULL, error) &&
           (spill_each(records, append_line, json_object_get(event, "records")) ||
            error_set_disk(error, "Cannot read a temporary file"));
}

json_t *ledger_whole_event(Database *database, const char *ticket_id, GError **error)
{
    g_autoptr(Rows) run = database_query(
        database,
        "SELECT id FROM ticket_run WHERE ticket_id = $1 AND attempt IS NOT NULL ORDER BY attempt DESC LIMIT 1",
        PARAMETERS(ticket_id), error);
    if (!run)
        return NULL;
    if (rows_count(run) == 0) {
        error_set(error, ERROR_NOT_FOUND, "No ticket has the id \"%s\"", ticket_id);
        return NULL;
    }
    g_autoptr(json_t) event = ledger_event(database, rows_number(run, 0, 0), error);
    if (json_is_true(json_object_get(event, "truncated")) &&
        !restore_lists(database, rows_number(run, 0, 0), event, error))
        return NULL;
    return g_steal_pointer(&event);
}
