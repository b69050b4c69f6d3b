#include "ticket/pipeline.h"

#include "base/crash_point.h"
#include "base/log.h"
#include "base/values/moment.h"
#include "catalogue/history/history.h"
#include "catalogue/search/index.h"
#include "catalogue/store/file_store.h"
#include "catalogue/store/owner.h"
#include "database/statistics.h"
#include "ticket/cancel/cancel.h"
#include "ticket/ledger/ledger.h"
#include "ticket/ticket_files.h"

static const RetryPolicy after_conflict = {.tries = 20, .first_wait_ms = 2, .longest_wait_ms = 500};

/* One message on its way through. */
struct Attempt {
    const Pipeline *pipeline; /* NULL while it is paused, like the next */
    Database *database;
    MessageIdentity identity;
    gint64 delivered_run; /* if the message was answered before it was handed in */
    gint64 original_run;  /* if the message is a copy of one that was answered */
    GError *no_store;     /* why no file can be stored, or NULL */
    Ticket *ticket;
    Job job;
    Deadline deadline;
    FetchTally tally;
    Delivery delivery;
    GString *files_hash;
    Report report;
    Sha256 token;
    bool failed; /* a fault of the system is among the problems, and all that is left is to record it */
    gint64 started;
    gint64 stage_started;
    Outcome *outcome;
};

static void attach(Attempt *run, const Pipeline *pipeline)
{
    run->pipeline = pipeline;
    run->database = pipeline->database;
    run->deadline = (Deadline){run->deadline.until, pipeline->cancelled, pipeline->answered, pipeline->blocked};
    run->delivery = (Delivery){pipeline, run->report.message, run->ticket};
    run->job.delivery = &run->delivery;
    run->tally.progress = run->job.progress = pipeline->progress;
    if (run->database)
        database_set_deadline(run->database, &run->deadline);
}

static void detach(Attempt *run)
{
    if (run->database)
        database_set_deadline(run->database, NULL);
    run->pipeline = NULL;
    run->database = NULL;
    run->deadline = (Deadline){run->deadline.until};
    run->tally.progress = run->job.progress = (Progress){0};
}

/* `store` is where the spool goes; NULL for the temporary folder. */
static Attempt *attempt_new(const Pipeline *pipeline, const Message *message, const char *store, bool unread)
{
    Attempt *run = g_new(Attempt, 1);
    const PipelineSettings *settings = pipeline->settings;
    const Limits *limits = &settings->limits;
    Problems *problems = problems_new();
    gint64 now = g_get_monotonic_time();
    *run = (Attempt){
        .identity = message_identify(message),
        .ticket =
            unread ? ticket_new() : ticket_read(message->value, message->size, message->trusted, limits, problems),
        .deadline = {now + MIN(limits->ticket_seconds, G_MAXINT32) * G_USEC_PER_SEC},
        .files_hash = g_string_new(NULL),
        .started = now,
        .stage_started = now,
        .outcome = g_new0(Outcome, 1),
    };
    g_autofree char *spool = store ? g_build_filename(store, "spool", NULL) : NULL;
    run->job = (Job){
        .settings = &settings->loaders,
        .limits = limits,
        .deadline = &run->deadline,
        .fetcher = {&settings->fetch, limits, &run->deadline, spool_new(spool), pipeline->mounts, run->ticket->id,
                    &run->tally},
        .options = run->ticket->options,
        .inputs = g_ptr_array_new(),
        .checking = !pipeline->database,
        .problems = problems,
        .store = settings->store,
    };
    spool_set_deadline(run->job.fetcher.spool, &run->deadline);
    spool_set_encoding(run->job.fetcher.spool, job_text(&run->job, "encoding", NULL));
    findings_reset(&run->job.findings);
    run->report = (Report){run->ticket,
                           message,
                           .started_at = moment_clock(),
                           .problems = problems,
                           .records = spill_new(),
                           .erased_files = spill_new(),
                           .public_url = settings->public_url};
    attach(run, pipeline);
    return run;
}

void attempt_free(Attempt *run)
{
    if (!run)
        return;
    detach(run);
    if (run->job.state && run->ticket->loader->free_state)
        run->ticket->loader->free_state(run->job.state);
    findings_clear(&run->job.findings);
    g_ptr_array_unref(run->job.inputs);
    spool_free(run->job.fetcher.spool);
    problems_free(run->job.problems);
    spill_free(run->report.records);
    spill_free(run->report.erased_files);
    g_string_free(run->files_hash, true);
    ticket_free(run->ticket);
    message_identity_clear(&run->identity);
    outcome_free(run->outcome);
    g_clear_error(&run->no_store);
    g_free(run);
}

gint64 attempt_milliseconds_spent(const Attempt *run)
{
    const gint64 *spent = run->outcome->stage_microseconds;
    return (spent[STAGE_FETCH] + spent[STAGE_READ]) / G_TIME_SPAN_MILLISECOND;
}

const char *stage_name(Stage stage)
{
    static const char *const names[STAGE_COUNT] = {
        [STAGE_FETCH] = "fetch",
        [STAGE_READ] = "read",
        [STAGE_APPLY] = "apply",
        [STAGE_COMMIT] = "commit",
    };
    return names[stage];
}

static const char *name_of(const Attempt *run)
{
    return run->ticket->id ? run->ticket->id : "without an id";
}

static void end_stage(Attempt *run, Stage stage)
{
    gint64 now = g_get_monotonic_time();
    run->outcome->stage_microseconds[stage] += now - run->stage_started;
    LOG_DETAIL(LOG_FIELDS({"TICKET_ID", run->ticket->id}, {"TICKET_TYPE", run->ticket->type}),
               "Ticket %s: %s took %.1f ms", name_of(run), stage_name(stage),
               (double)(now - run->stage_started) / 1000);
    run->stage_started = now;
}

static void mark_failed(Attempt *run, ProblemCode code, const char *reason)
{
    problems_error(run->job.problems, code, NOWHERE, "%s", reason);
    if (code == PROBLEM_LIMIT_EXCEEDED)
        problems_detail(run->job.problems, json_pack("{sssI}", "setting", "limits.ticket_seconds", "limit",
                                                     (json_int_t)run->job.limits->ticket_seconds));
    run->failed = true;
    run->deadline.until = 0;
}

/* Makes a fault the ticket's `failed` outcome. An outage, a wait or a stop is no outcome, and is passed on. */
static bool take_fault(Attempt *run, const GError *fault, GError **error)
{
    if (run->failed || error_is_outage(fault) || error_is(fault, ERROR_BLOCKED) || error_is(fault, ERROR_CANCELLED)) {
        g_propagate_error(error, g_error_copy(fault));
        return false;
    }
    ProblemCode code = error_is(fault, ERROR_TIMEOUT) ? PROBLEM_LIMIT_EXCEEDED
                       : error_is(fault, ERROR_FETCH) ? PROBLEM_FETCH_FAILED
                       : error_is(fault, ERROR_DISK)  ? PROBLEM_STORE_FAILED
                                                      : PROBLEM_INTERNAL_ERROR;
    mark_failed(run, code, fault->message);
    if (error_hint(fault))
        problems_hint(run->job.problems, "%s", error_hint(fault));
    return true;
}

static bool can_load(const Attempt *run)
{
    return run->ticket->valid && !run->failed && (!run->ticket->loader->takes_files || run->job.inputs->len > 0);
}

static bool fetch_and_read(Attempt *run, GError **error)
{
    if (!run->ticket->valid)
        return true;
    bool wary = run->pipeline->was_cut_short;
    if (!ticket_files_check_roots(&run->job, run->ticket, wary, error) ||
        (wary && !spool_check_space(run->pipeline->settings->store, error)))
        return false;
    const Loader *loader = run->ticket->loader;
    if (run->pipeline->started)
        run->pipeline->started(run->ticket, run->pipeline->progress.data);
    if (!ticket_files_fetch(&run->job, run->ticket, false, run->files_hash, error))
        return false;
    end_stage(run, STAGE_FETCH);
    crash_point("fetched");
    if (loader->takes_files)
        progress_report(&run->job.progress, PROGRESS_READING, 0, 0);
    bool read = !can_load(run) || !loader->read || loader->read(&run->job, error);
    end_stage(run, STAGE_READ);
    return read;
}

static bool is_same_ticket(const Attempt *run, const Standing *standing)
{
    return run->ticket->valid && !standing->undone && g_strcmp0(standing->ticket_hash, run->ticket->hash.hex) == 0;
}

/* Sets original_run if the message is a mirror's copy of one that was answered. If the twin is still at its place in
 * the same topic, the message is no copy: it was posted twice with one timestamp. */
static bool find_original(Attempt *run, const Twin *twin, GError **error)
{
    const Message *message = run->report.message;
    if (twin->run_id == 0 || message->timestamp < 0)
        return true;
    if (g_str_equal(twin->message.topic, message->topic)) {
        g_autofree char *there = run->pipeline->digest_at(twin->message.partition, twin->message.offset,
                                                          run->pipeline->progress.data, error);
        if (!there || g_str_equal(there, run->identity.digest))
            return there != NULL;
    }
    run->original_run = twin->run_id;
    return true;
}

/* All that comes before the transaction. A first look at the ledger saves fetching for a message that will not run. */
static bool prepare(Attempt *run, GError **error)
{
    g_auto(Standing) standing = {0};
    ledger_introduce(run->database, run->ticket->id);
    if (!ledger_look(run->database, run->ticket->id, &run->identity, &standing, error))
        return false;
    run->delivered_run = standing.delivered_run;
    if (run->delivered_run != 0)
        return true;
    if (!find_original(run, &standing.twin, error))
        return false;
    if (run->original_run != 0 || run->report.message->skipped)
        return true;
    if (standing.completed_run != 0)
        return !is_same_ticket(run, &standing) ||
               ticket_files_fetch(&run->job, run->ticket, true, run->files_hash, error);
    return fetch_and_read(run, error);
}

/* Sets the report's token if the ticket must ask before it goes ahead. */
static void seek_confirmation(Attempt *run)
{
    Job *job = &run->job;
    Confirmation *confirmation = job->findings.confirmation;
    if (!confirmation || problems_have_errors(job->problems))
        return;
    run->token = confirmation_needed(confirmation, job->inputs, job->options);
    if (*run->token.hex) {
        run->report.confirmation = run->token.hex;
        problems_move(job->problems, job->findings.reloads, true);
    }
}

static Status judge(const Attempt *run)
{
    if (run->failed)
        return STATUS_FAILED;
    if (problems_have_errors(run->job.problems))
        return STATUS_REJECTED;
    if (run->report.confirmation)
        return STATUS_NEEDS_CONFIRMATION;
    return run->job.checking || job_flag(&run->job, "dry_run") ? STATUS_PREVIEWED : STATUS_COMPLETED;
}

static bool store_files(Attempt *run, GError **error)
{
    g_autoptr(GArray) sources = g_array_new(false, false, sizeof(StoreSource));
    g_autoptr(GList) inputs = g_hash_table_get_values(run->job.findings.kept_files);
    for (const GList *each = inputs; each; each = each->next) {
        const Input *input = each->data;
        StoreSource source = {input->fd, input->offset, input->size, input->sha256};
        g_array_append_val(sources, source);
    }
    if (sources->len > 0 && run->no_store) {
        g_propagate_error(error, g_error_copy(run->no_store));
        return false;
    }
    const char *store = run->pipeline->settings->store;
    StoreSource *source = (StoreSource *)sources->data;
    if (sources->len > 0 && !(store_claim(run->database, store, run->pipeline->mounts, CLAIM_TO_WRITE, error) &&
                              store_put(run->database, store, source, sources->len, &run->job.progress, error)))
        return false;
    for (const GList *each = inputs; each; each = each->next, source++)
        if (source->replaces_damaged)
            problems_warning(run->job.problems, PROBLEM_FILE_REPAIRED,
                             (Place){.file = ((const Input *)each->data)->name},
                             "The stored copy of this file was damaged, and has been replaced by it.");
    return true;
}

/* Returns what the option confirm_reload confirms, or NULL if it confirms everything. `true` confirms everything unless
 * this ticket id has asked before; then it confirms only the question that the sender was shown. */
static Confirmation *confirmation_for(const Attempt *run, const Standing *standing)
{
    if (!job_flag(&run->job, "confirm_reload"))
        return confirmation_new(job_text(&run->job, "confirm_reload", NULL));
    return standing->asked_token ? confirmation_new(standing->asked_token) : NULL;
}

/* Every ticket is loaded for real and described from its history. Unless it completes, that is then taken back. */
static bool load(Attempt *run, const Standing *standing, GError **error)
{
    Report *report = &run->report;
    Moment now = moment_now();
    g_auto(Catalogue) catalogue = {run->database, run->outcome->run_id, run->ticket->user,
                                   now.text,      report->erased_files, run->job.problems};
    run->job.findings.confirmation = confirmation_for(run, standing);
    progress_report(&run->job.progress, PROGRESS_SAVING, 0, 0);
    if (!run->ticket->loader->apply(&run->job, &catalogue, error))
        return false;
    crash_point("applied");
    if (run->ticket->loader->writes_by_sql)
        statistics_refresh(run->database);
    seek_confirmation(run);

    report->status = judge(run);
    bool completes = report->status == STATUS_COMPLETED;
    if (report->status == STATUS_REJECTED || (completes && run->ticket->loader->erases))
        spill_truncate(report->erased_files, 0);
    if (report->status != STATUS_REJECTED &&
        !history_of_run(run->database, catalogue.run_id, completes ? LARGEST_EVENT : G_MAXSIZE, report->records,
                        run->job.findings.counts, error))
        return false;
    if (!completes)
        return ledger_take_back(run->database, error);
    return (!run->ticket->loader->writes_by_sql || search_index_run(run->database, catalogue.run_id, error)) &&
           store_files(run, error);
}

static void make_event(Attempt *run, size_t largest)
{
    run->report.counts = run->job.findings.counts;
    run->report.duration_ms = (g_get_monotonic_time() - run->started) / 1000;
    run->outcome->status = run->report.status;
    g_autoptr(json_t) event = event_new(&run->report, largest);
    run->outcome->event = ticket_keep_secrets(run->ticket, event);
}

static void refuse_reused_id(Attempt *run, const Standing *standing)
{
    const char *why = standing->undone                ? "and was then reverted"
                      : is_same_ticket(run, standing) ? "with other content in its files"
                                                      : "and this ticket differs from it";
    problems_rewind(run->job.problems, (ProblemsMark){0});
    problems_error(run->job.problems, PROBLEM_TICKET_ID_REUSED, NOWHERE,
                   "A ticket with the id %s has completed already, %s", run->ticket->id, why);
    run->report.status = STATUS_REJECTED;
}

static void refuse_skipped(Attempt *run)
{
    problems_rewind(run->job.problems, (ProblemsMark){0});
    problems_error(run->job.problems, PROBLEM_SKIPPED, NOWHERE,
                   "The ticket was not run: an operator moved the group's offsets past it");
    run->report.status = STATUS_REJECTED;
}

static bool answer_with_earlier_event(Attempt *run, gint64 run_id, GError **error)
{
    Outcome *outcome = run->outcome;
    outcome->run_id = run_id;
    outcome->event = ledger_event(run->database, run_id, error);
    if (!outcome->event)
        return false;
    outcome->status = event_status(outcome->event);
    return true;
}

/* Opens the transaction. Under the lock on the ticket's id, the ledger decides what the message gets. */
static bool answer(Attempt *run, GError **error)
{
    Outcome *outcome = run->outcome;
    g_auto(Standing) standing = {0};
    if (!ledger_begin(run->database, run->ticket->id, run->identity.fingerprint, &outcome->run_id, &standing, error))
        return false;
    outcome->redelivered = standing.delivered_run != 0 || run->original_run != 0;
    bool skipped = run->report.message->skipped;
    outcome->repeated = !outcome->redelivered && !skipped && standing.completed_run != 0 &&
                        is_same_ticket(run, &standing) &&
                        ticket_files_same_or_gone(standing.files_hash, run->files_hash->str);
    if (standing.delivered_run != 0)
        return answer_with_earlier_event(run, standing.delivered_run, error);
    if (run->original_run != 0)
        return answer_with_earlier_event(run, run->original_run, error) &&
               ledger_note_copy(run->database, run->original_run, &run->identity, error);
    if (outcome->repeated)
        return answer_with_earlier_event(run, standing.completed_run, error) &&
               ledger_repeat(run->database, standing.completed_run, &run->identity, error);

    run->report.attempt = run->ticket->id && standing.completed_run == 0 ? standing.attempts + 1 : 0;
    if (skipped)
        refuse_skipped(run);
    else if (standing.completed_run != 0)
        refuse_reused_id(run, &standing);
    else if (!can_load(run))
        run->report.status = judge(run);
    else if (!load(run, &standing, error))
        return false;
    make_event(run, LARGEST_EVENT);
    LedgerEntry entry = {outcome->run_id,
                         &run->identity,
                         run->files_hash->str,
                         &run->job.findings,
                         &run->report,
                         outcome->event,
                         run->pipeline->settings->queues_changes};
    return ledger_record(run->database, &entry, error);
}

static bool transact(Attempt *run, GError **error)
{
    findings_reset(&run->job.findings);
    spill_truncate(run->report.records, 0);
    spill_truncate(run->report.erased_files, 0);
    run->report.confirmation = NULL;
    g_clear_pointer(&run->outcome->event, json_decref);

    if (!answer(run, error))
        return false;
    end_stage(run, STAGE_APPLY);
    crash_point("before_commit");
    if (!database_commit(run->database, error))
        return false;
    crash_point("after_commit");
    end_stage(run, STAGE_COMMIT);
    return true;
}

static Outcome *settle(Attempt *run, GError **error)
{
    for (;;) {
        ProblemsMark before = problems_mark(run->job.problems);
        g_autoptr(GError) fault = NULL;
        if (transact(run, &fault))
            return g_steal_pointer(&run->outcome);
        database_rollback(run->database);
        LOG_DETAIL(LOG_FIELDS({"TICKET_ID", run->ticket->id}, {"TICKET_TYPE", run->ticket->type}),
                   "Ticket %s: rolled back: %s", name_of(run), fault->message);
        problems_rewind(run->job.problems, before);
        if (error_is(fault, ERROR_CONFLICT) && retry_allows(&after_conflict, ++run->outcome->conflicts))
            deadline_sleep(&run->deadline, retry_wait_ms(&after_conflict, run->outcome->conflicts), NULL);
        else if (!take_fault(run, fault, error))
            return NULL;
    }
}

/* A message that was answered need not wait for the lock on its id, which a later posting may hold for hours. */
static Outcome *recall(Attempt *run, GError **error)
{
    run->outcome->redelivered = true;
    return answer_with_earlier_event(run, run->delivered_run, error) ? g_steal_pointer(&run->outcome) : NULL;
}

/* Deletes an erasure's files from the store, after the commit. If this is interrupted, the message's offset is not
 * stored, so the message is delivered again and the deletion is finished then. */
static bool purge_store(Attempt *run, const Outcome *outcome, GError **error)
{
    if (outcome->status != STATUS_COMPLETED || !run->ticket->loader || !run->ticket->loader->erases)
        return true;
    crash_point("before_purge");
    run->deadline = (Deadline){.cancelled = run->pipeline->cancelled};
    g_autoptr(GError) fault = NULL;
    if (store_purge(run->database, run->job.store, &fault))
        return true;
    if (error_is(fault, ERROR_UNAVAILABLE) || error_is(fault, ERROR_CANCELLED)) {
        g_propagate_error(error, g_steal_pointer(&fault));
        return false;
    }
    log_write(LOG_LEVEL_ERROR, LOG_FIELDS({"TICKET_ID", run->ticket->id}, {"TICKET_TYPE", run->ticket->type}),
              "Ticket %s: its files are still in the store, until `accession gc` runs. %s", name_of(run),
              fault->message);
    return true;
}

static Attempt *begin(const Pipeline *pipeline, const Message *message, GError **error)
{
    const char *store = pipeline->settings->store;
    g_autoptr(GError) no_store = NULL;
    bool has_store = store_claim(pipeline->database, store, pipeline->mounts, CLAIM_IF_POSSIBLE, &no_store);
    if (!has_store && (pipeline->needs_store || !error_is(no_store, ERROR_AWAY))) {
        g_propagate_error(error, g_steal_pointer(&no_store));
        return NULL;
    }
    g_autoptr(Attempt) run = attempt_new(pipeline, message, has_store ? store : NULL, false);
    run->no_store = g_steal_pointer(&no_store);
    g_autoptr(GError) fault = NULL;
    return prepare(run, &fault) || take_fault(run, fault, error) ? g_steal_pointer(&run) : NULL;
}

/* The time that it has waited counts neither for a stage nor against its limit. */
static Attempt *resume(const Pipeline *pipeline, Attempt *paused, GError **error)
{
    g_autoptr(Attempt) run = paused;
    gint64 waited = g_get_monotonic_time() - run->stage_started;
    run->stage_started += waited;
    run->deadline.until += run->deadline.until > 0 ? waited : 0;
    attach(run, pipeline);
    if (pipeline->started && can_load(run))
        pipeline->started(run->ticket, pipeline->progress.data);
    ledger_introduce(run->database, run->ticket->id);
    return database_wait(run->database, error) ? g_steal_pointer(&run) : NULL;
}

Outcome *pipeline_run(const Pipeline *pipeline, const Message *message, GError **error)
{
    Attempt **paused = pipeline->paused;
    g_assert(pipeline->database && pipeline->settings && (!pipeline->blocked || (paused && error)));
    g_autoptr(Attempt) run =
        paused && *paused ? resume(pipeline, g_steal_pointer(paused), error) : begin(pipeline, message, error);
    if (!run)
        return NULL;
    g_autoptr(Outcome) outcome = run->delivered_run == 0 ? settle(run, error) : recall(run, error);
    if (!outcome && paused && error_is(*error, ERROR_BLOCKED)) {
        detach(run);
        *paused = g_steal_pointer(&run);
    }
    return outcome && purge_store(run, outcome, error) ? g_steal_pointer(&outcome) : NULL;
}

Outcome *pipeline_give_up(const Pipeline *pipeline, const Message *message, ProblemCode code, const char *reason,
                          bool unread, GError **error)
{
    g_autoptr(Attempt) run = attempt_new(pipeline, message, NULL, unread);
    mark_failed(run, code, reason);
    return settle(run, error);
}

Outcome *pipeline_check(const Pipeline *pipeline, const Message *message, GError **error)
{
    g_assert(!pipeline->database);
    g_autoptr(Attempt) run = attempt_new(pipeline, message, NULL, false);
    g_autoptr(GError) fault = NULL;
    if (!fetch_and_read(run, &fault) && !take_fault(run, fault, error))
        return NULL;
    run->report.attempt = run->ticket->id ? 1 : 0;
    run->report.status = judge(run);
    make_event(run, G_MAXSIZE);
    return g_steal_pointer(&run->outcome);
}

void outcome_free(Outcome *outcome)
{
    if (!outcome)
        return;
    json_decref(outcome->event);
    g_free(outcome);
}
