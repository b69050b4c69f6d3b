#include "loaders/revert/revert.h"

#include "catalogue/ranks/ranks.h"
#include "database/statistics.h"

/* The columns of revert_conflicts.sql. */
enum {
    REASON,
    SUBJECT,
    OTHER,
    TICKET,
    TICKET_TYPE,
};

#define LOAD_ANEW "What was erased cannot come back. Load corrected files, or withdraw or remove the records."

typedef struct {
    Problems *problems;
    const char *target;
} Conflicts;

static char *explain(const Rows *row)
{
    const char *reason = rows_text(row, 0, REASON);
    const char *subject = rows_text(row, 0, SUBJECT);
    const char *other = rows_text(row, 0, OTHER);
    if (g_str_equal(reason, "changed"))
        return g_strdup_printf("changed %s since", subject);
    if (g_str_equal(reason, "depends"))
        return g_strdup_printf("loaded %s, which depends on %s", other, subject);
    if (g_str_equal(reason, "removed"))
        return g_strdup_printf("removed %s, which %s would need", other, subject);
    if (g_str_equal(reason, "taken"))
        return g_strdup_printf("gave the identifier %s, which %s would get back, to another record", other, subject);
    return g_strdup("stored records that it staged");
}

static bool report_conflict(const Rows *row, void *data)
{
    const Conflicts *conflicts = data;
    const char *ticket = rows_text(row, 0, TICKET) ? rows_text(row, 0, TICKET) : "(unknown)";
    g_autofree char *explanation = explain(row);
    problems_error(conflicts->problems, PROBLEM_REVERT_CONFLICT, NOWHERE, "Ticket %s cannot be reverted: ticket %s %s",
                   conflicts->target, ticket, explanation);
    if (g_strcmp0(rows_text(row, 0, TICKET_TYPE), "erase") == 0)
        problems_hint(conflicts->problems, LOAD_ANEW);
    else
        problems_hint(conflicts->problems, "Revert ticket %s first.", ticket);
    problems_detail(conflicts->problems, json_pack("{ssss?}", "ticket", ticket, "record", rows_text(row, 0, SUBJECT)));
    return true;
}

static bool note_erased_file(const Rows *row, void *erased_files)
{
    spill_append(erased_files, rows_text(row, 0, 0));
    return true;
}

/* Finds the run to undo and locks it. *run_id stays 0 if a problem says why there is none. */
static bool find_target(Job *job, Database *database, const char *target, gint64 *run_id, GError **error)
{
    g_autoptr(Rows) run = database_query(database, SQL(revert_target), PARAMETERS(target), error);
    if (!run)
        return false;
    if (rows_count(run) == 0) {
        problems_error(job->problems, PROBLEM_TICKET_NOT_FOUND, NOWHERE,
                       "No ticket %s has completed, so there is nothing to revert", target);
    } else if (rows_flag(run, 0, 1)) {
        const char *reverter = rows_text(run, 0, 2) ? rows_text(run, 0, 2) : "(a moment ago)";
        problems_error(job->problems, PROBLEM_REVERT_CONFLICT, NOWHERE, "Ticket %s was reverted already, by ticket %s",
                       target, reverter);
        problems_hint(job->problems, "Nothing is left to do. To bring its records back, revert ticket %s.", reverter);
        problems_detail(job->problems, json_pack("{ss}", "ticket", reverter));
    } else if (g_strcmp0(rows_text(run, 0, 3), "cancel") == 0) {
        problems_error(job->problems, PROBLEM_REVERT_CONFLICT, NOWHERE,
                       "Ticket %s is a cancel, which cannot be reverted", target);
        problems_hint(job->problems, "Post the cancelled ticket again.");
    } else if (g_strcmp0(rows_text(run, 0, 3), "erase") == 0) {
        problems_error(job->problems, PROBLEM_REVERT_CONFLICT, NOWHERE,
                       "Ticket %s is an erasure, which cannot be reverted", target);
        problems_hint(job->problems, "Nothing is kept of what it erased.");
    } else if (rows_flag(run, 0, 4)) {
        const char *eraser = rows_text(run, 0, 5) ? rows_text(run, 0, 5) : "(a moment ago)";
        problems_error(job->problems, PROBLEM_REVERT_CONFLICT, NOWHERE,
                       "Ticket %s cannot be reverted: ticket %s has erased a record that it changed", target, eraser);
        problems_hint(job->problems, LOAD_ANEW);
        problems_detail(job->problems, json_pack("{ss}", "ticket", eraser));
    } else {
        *run_id = rows_number(run, 0, 0);
    }
    return true;
}

static bool empty_batch(Catalogue *catalogue, Parameters batch, GError **error)
{
    return database_execute(catalogue->database, SQL(revert_empty), batch, error);
}

static bool refill_batch(Catalogue *catalogue, Parameters batch, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Rows) rows = database_query(
        catalogue->database, "SELECT prior FROM history WHERE run_id = $1 AND id = ANY ($2) ORDER BY id", batch, error);
    if (!rows)
        return false;
    List states = rows_column(arena, rows, 0);
    catalogue_refill(catalogue, &states);
    return true;
}

/* Empties the run's works, or with PROGRESS_SAVING refills them, a batch at a time. */
static bool in_batches(const Job *job, Catalogue *catalogue, gint64 run_id, ProgressStage stage, GError **error)
{
    bool refills = stage == PROGRESS_SAVING;
    g_autoptr(Rows) batches =
        database_query(catalogue->database, SQL(revert_batches), PARAMETERS(NUMBER(run_id), BOOLEAN(refills)), error);
    size_t done = 0;
    for (int row = 0; batches && row < rows_count(batches); row++) {
        done += (size_t)rows_number(batches, row, 1);
        if (!(refills ? refill_batch : empty_batch)(catalogue, PARAMETERS(NUMBER(run_id), rows_text(batches, row, 0)),
                                                    error) ||
            !job_advance(job, stage, done, (size_t)rows_number(batches, row, 2), error))
            return false;
        statistics_refresh(catalogue->database);
    }
    return batches != NULL;
}

/* All are emptied before any is filled, since an identifier may have moved between them. Terms come before both. */
static bool restore(const Job *job, Catalogue *catalogue, gint64 run_id, GError **error)
{
    return database_execute(catalogue->database, SQL(revert_restore), PARAMETERS(NUMBER(run_id)), error) &&
           in_batches(job, catalogue, run_id, PROGRESS_REMOVING, error) &&
           in_batches(job, catalogue, run_id, PROGRESS_SAVING, error);
}

static bool finish(Database *database, gint64 run_id, GError **error)
{
    g_autoptr(Rows) removals = database_query(database, SQL(revert_finish), PARAMETERS(NUMBER(run_id)), error);
    for (int row = 0; removals && row < rows_count(removals); row++)
        database_queue(database, "SELECT note_removals($1)", PARAMETERS(rows_text(removals, row, 0)));
    return removals != NULL;
}

static bool apply(Job *job, Catalogue *catalogue, GError **error)
{
    Database *database = catalogue->database;
    const char *target = job_text(job, "ticket", NULL);
    gint64 run_id = 0;
    if (!find_target(job, database, target, &run_id, error))
        return false;
    if (run_id == 0)
        return true;

    progress_report(&job->progress, PROGRESS_CHECKING, 0, 0);
    const Parameters run = PARAMETERS(NUMBER(run_id));
    /* Release 0.2.0 listed a withdrawn issue as unchanged. The migration gave such an entry its earlier state. */
    database_queue(
        database,
        "UPDATE history SET action = 'updated' WHERE run_id = $1 AND action = 'unchanged' AND prior IS NOT NULL", run);
    if (!database_execute(database, SQL(revert_lock), run, error) ||
        !database_each(database, SQL(revert_conflicts), run, report_conflict, &(Conflicts){job->problems, target},
                       error))
        return false;
    if (problems_have_errors(job->problems))
        return true;

    job->findings.reverts = run_id;
    return database_execute(database, SQL(revert_history), PARAMETERS(NUMBER(run_id), NUMBER(catalogue->run_id)),
                            error) &&
           restore(job, catalogue, run_id, error) && finish(database, run_id, error) &&
           ranks_settle_members(catalogue, error) &&
           database_each(database, SQL(revert_erased), PARAMETERS(NUMBER(catalogue->run_id)), note_erased_file,
                         catalogue->erased_files, error);
}

const Loader revert_loader = {
    .type = "revert",
    .options = (const Option[]){{"ticket", OPTION_TEXT, .required = true}, {0}},
    .apply = apply,
    .writes_by_sql = true,
};
