#include "service/workers.h"

#include "base/crash_point.h"
#include "base/values/moment.h"
#include "kafka/backlog.h"
#include "service/lookout.h"
#include "service/pool/pool_user.h"
#include "service/systemd/journal.h"
#include "service/ticket_log.h"
#include "ticket/cancel/cancel.h"
#include "ticket/ledger/running.h"

enum {
    LOSSES_TOLERATED = 4, /* of the connection in mid-ticket, after which the time limit counts from the first try */
    PROGRESS_SECONDS = 10,
    ABANDON_SECONDS = 2,
    CANCEL_SECONDS = 2, /* the longest that a ticket's start is delayed while this daemon holds a cancel for it */
    CANCEL_NAP_MS = 5,
    WORTH_KEEPING_MS = 100, /* a blocked ticket keeps its fetched and read files only if they took this long */
};

/* How a suspect message is isolated, indexed by the number of daemons that died while running it. */
static const struct {
    Isolation isolation;
    const char *manner;
} SUSPICIONS[] = {
    [1] = {ISOLATION_SUSPECT, "again"},
    [2] = {ISOLATION_SOLE_SUSPECT, "with no other suspect beside it"},
    [3] = {ISOLATION_TOTAL, "alone"},
};

typedef struct {
    Workers *all;
    GThread *thread;
    bool for_urgent;
    PoolUser pool_user;
} Worker;

struct Workers {
    DaemonState *state;
    Scheduler *scheduler;
    Relay *relay;
    ChangeRelay *changes;
    Probe *probe;
    Lookout *lookout;
    int count;
    Worker each[];
};

/* One message in a worker's hands. */
typedef struct {
    Worker *worker;
    DaemonState *state;
    Task *task;
    Flight *flight;
    const Message *message;
    const char *fingerprint;
    TicketLog log;
    Deaths deaths;
    int losses; /* of the connection, while in the pipeline */
    gint64 first_tried_at;
    gint64 tried_at; /* last, as Unix time in milliseconds */
    bool noted;      /* in the table `running` */
    bool met_outage;
    bool postponed;
    bool blocked;
    Watch watch; /* of the last try */
    gint64 next_progress_at;
} TaskRun;

static void on_started(const Ticket *ticket, void *data)
{
    TaskRun *run = data;
    ticket_log_name(&run->log, ticket->id, ticket->type, ticket->user);
    flight_start(run->flight, ticket->loader->takes_files);
    run->next_progress_at = g_get_monotonic_time() + PROGRESS_SECONDS * G_TIME_SPAN_SECOND;
    if (task_told(run->task)->started)
        return;
    task_told(run->task)->started = true;
    if (run->deaths.count > 0)
        ticket_log_write(&run->log, LOG_LEVEL_WARNING, MESSAGE_TICKET_RETRIED,
                         "runs %s, since a daemon died while running it (deaths: %d)",
                         SUSPICIONS[run->deaths.count].manner, run->deaths.count);
    else
        ticket_log_write(&run->log, LOG_LEVEL_INFO, MESSAGE_TICKET_STARTED, "(%s) started", ticket->type);
}

static void on_progress(ProgressStage stage, size_t done, size_t total, void *data)
{
    TaskRun *run = data;
    flight_advance(run->flight, stage, done, total);
    gint64 now = g_get_monotonic_time();
    if (now < run->next_progress_at || !run->log.ticket_id)
        return;
    run->next_progress_at = now + PROGRESS_SECONDS * G_TIME_SPAN_SECOND;
    g_autofree char *progress = progress_describe(progress_stage_name(stage), done, total, progress_stage_unit(stage));
    ticket_log_write(&run->log, LOG_LEVEL_INFO, NULL, "is still running: %s", progress);
}

static void find_held(const char *ticket_id, GPtrArray *postings, void *data)
{
    flights_find(((const TaskRun *)data)->state->flights, ticket_id, postings);
}

static bool find_unread(const char *ticket_id, const Deadline *deadline, GPtrArray *postings, void *data,
                        GError **error)
{
    const TaskRun *run = data;
    if (!task_told(run->task)->waits && scheduler_workload(run->worker->all->scheduler).urgent > 0)
        return error_set(error, ERROR_AWAY, "its target must be looked for in the topic, so other cancels go first");
    g_autoptr(Settings) settings = daemon_state_settings(run->state);
    if (backlog_find(settings, ticket_id, deadline, postings, error))
        return true;
    /* The outage is Kafka's. The caller would take ERROR_UNAVAILABLE for an outage of PostgreSQL. */
    if (error_is(*error, ERROR_UNAVAILABLE))
        (*error)->code = ERROR_AWAY;
    return false;
}

static char *digest_at(int partition, gint64 offset, void *data, GError **error)
{
    const TaskRun *run = data;
    PlaceInLog place = PLACE_IN_LOG;
    g_autoptr(GError) fault = NULL;
    char *digest = probe_digest_at(run->worker->all->probe, partition, offset, &place, &fault);
    if (!digest)
        error_set(error, ERROR_AWAY, "%s", fault->message);
    return digest;
}

/* Why the message must not run again, or NULL. An outage of any length cuts a ticket off only once. One that is cut off
 * again and again may be the cause, say by idling in its transaction, and would never reach its time limit. */
static char *why_set_aside(const TaskRun *run, const Limits *limits)
{
    if (run->deaths.count >= run->deaths.proof)
        return g_strdup_printf(
            "The daemon died %d times while it was running this ticket, so the ticket was set aside.",
            run->deaths.count);
    gint64 seconds = (g_get_monotonic_time() - run->first_tried_at) / G_USEC_PER_SEC;
    if (run->losses > LOSSES_TOLERATED && seconds >= limits->ticket_seconds)
        return g_strdup_printf("The connection to PostgreSQL was lost %d times while this ticket was running, and its "
                               "time is up (limits.ticket_seconds), so the ticket was set aside.",
                               run->losses);
    return NULL;
}

static Outcome *run_watched(TaskRun *run, Pipeline *pipeline, Settings *settings, GError **error)
{
    Waits *waits = task_waits(run->task);
    watch_clear(&run->watch);
    run->watch = (Watch){pipeline->database, waits->count};
    pipeline->blocked = &run->watch.blocked;
    pipeline->paused = &waits->attempt;
    lookout_watch(run->worker->all->lookout, &run->watch);
    Outcome *outcome = pipeline_run(pipeline, run->message, error);
    lookout_unwatch(run->worker->all->lookout, &run->watch);

    if (waits->attempt && attempt_milliseconds_spent(waits->attempt) < WORTH_KEEPING_MS)
        g_clear_pointer(&waits->attempt, attempt_free);
    settings_unref(waits->settings);
    waits->settings = waits->attempt ? settings_ref(settings) : NULL;
    return outcome;
}

static Outcome *enter_pipeline(TaskRun *run, GError **error)
{
    const Waits *waits = task_waits(run->task);
    g_autoptr(Settings) settings = waits->attempt ? settings_ref(waits->settings) : daemon_state_settings(run->state);
    Pipeline pipeline = {
        .settings = &settings->pipeline,
        .database = run->worker->pool_user.database,
        .cancelled = &run->state->cancelled,
        .answered = flight_take(run->flight),
        .progress = {on_progress, run},
        .mounts = run->state->mounts,
        .was_cut_short = task_told(run->task)->started && task_told(run->task)->waits,
        .needs_store = !flight_overtakes(run->flight) && !flight_is_cancelled(run->flight),
        .started = on_started,
        .digest_at = digest_at,
        .find_held = find_held,
        .find_unread = find_unread,
    };
    run->tried_at = moment_clock();
    g_autofree char *reason = why_set_aside(run, &settings->pipeline.limits);
    /* If a daemon died even while giving the message up, parsing it is what crashes, so it is not parsed again. */
    bool unread = run->deaths.count > run->deaths.proof;
    if (reason)
        return pipeline_give_up(&pipeline, run->message, PROBLEM_QUARANTINED, reason, unread, error);
    Outcome *outcome = run_watched(run, &pipeline, settings, error);
    run->losses += !outcome && error_is(*error, ERROR_UNAVAILABLE);
    return outcome;
}

static bool note_start(TaskRun *run, bool even_suspect, GError **error)
{
    PoolUser *pool_user = &run->worker->pool_user;
    Deadline drain = {.cancelled = &run->state->draining};
    return deadline_check(&drain, error) && pool_user_open(pool_user, error) &&
           running_begin(pool_user->database, run->fingerprint, run->state->owner, even_suspect, &run->deaths, error);
}

static bool admit_suspect(TaskRun *run, GError **error)
{
    /* The connection goes back first, since the running tickets that this one may wait for could need it. */
    pool_user_release(&run->worker->pool_user);
    bool will_run = run->deaths.count < run->deaths.proof;
    if (will_run && !scheduler_isolate(run->worker->all->scheduler, run->task, SUSPICIONS[run->deaths.count].isolation))
        return error_set(error, ERROR_AWAY, "another ticket that was running at a crash goes first");
    metrics_add(run->state->metrics, METRIC_RETRIES, LABELS("crash"), 1);
    return note_start(run, true, error);
}

static Outcome *try_once(TaskRun *run, GError **error)
{
    if (!note_start(run, false, error) || (run->deaths.count > 0 && !admit_suspect(run, error)))
        return NULL;
    run->noted = true;
    crash_point("noted");

    /* An outage is over now, however long the ticket takes. Other faults are over only when it is recorded. */
    if (run->met_outage)
        health_report(run->state->health, DEPENDENCY_POSTGRESQL, &run->worker->pool_user, NULL);
    return enter_pipeline(run, error);
}

/* Removes the ticket's row from the table `running`, so that a crash while it waits is not blamed on it. */
static bool prepare_to_wait(TaskRun *run)
{
    PoolUser *pool_user = &run->worker->pool_user;
    if (run->noted && !(pool_user_open(pool_user, NULL) &&
                        running_pause(pool_user->database, run->fingerprint, run->state->owner, NULL)))
        return false;
    pool_user_worked(pool_user);
    return true;
}

static void tell_of_postponement(TaskRun *run, const GError *cause)
{
    if (task_told(run->task)->waits)
        return;
    task_told(run->task)->waits = true;
    ticket_log_write(&run->log, LOG_LEVEL_INFO, MESSAGE_TICKET_RETRIED, "waits: %s", cause->message);
    metrics_add(run->state->metrics, METRIC_RETRIES, LABELS("unavailable"), 1);
}

static void tell_of_blocker(TaskRun *run)
{
    const Watch *watch = &run->watch;
    flight_wait_for(run->flight, watch->ticket_id);
    metrics_add(run->state->metrics, METRIC_RETRIES, LABELS("lock"), 1);
    g_autofree char *blocker = watch->ticket_id
                                   ? g_strconcat("ticket ", watch->ticket_id, NULL)
                                   : g_strdup_printf("PostgreSQL's process %" G_GINT64_FORMAT, watch->process);
    if (task_told(run->task)->blocker == g_str_hash(blocker))
        return;
    task_told(run->task)->blocker = g_str_hash(blocker);
    ticket_log_write(&run->log, LOG_LEVEL_INFO, MESSAGE_TICKET_RETRIED, "waits for %s, which has locked what it needs",
                     blocker);
}

/* Tries the message until the ledger has it. Returns NULL if the ticket has to wait, or if the daemon stops first. */
static Outcome *run_until_recorded(TaskRun *run)
{
    PoolUser *pool_user = &run->worker->pool_user;
    Deadline drain = {.cancelled = &run->state->draining};
    for (bool said = false;;) {
        g_autoptr(GError) error = NULL;
        Outcome *outcome = try_once(run, &error);
        if (outcome) {
            flight_land(run->flight);
            outcome->newly_cancelled = cancel_is_news(pool_user->database, run->fingerprint, outcome->event);
            pool_user_worked(pool_user);
            return outcome;
        }
        flight_pause(run->flight);
        /* The try was stopped because the message was answered elsewhere, which the next try will find in the ledger.
         * The connection is closed, since it may be in the middle of a statement. */
        if (error_is(error, ERROR_CANCELLED) && deadline_check(&drain, NULL)) {
            pool_user_close(pool_user);
            continue;
        }
        run->postponed = error_is(error, ERROR_AWAY) && prepare_to_wait(run);
        run->blocked = error_is(error, ERROR_BLOCKED) && prepare_to_wait(run);
        if (run->postponed)
            tell_of_postponement(run, error);
        if (run->postponed || run->blocked || !deadline_check(&drain, NULL))
            return NULL;
        run->met_outage = error_is(error, ERROR_UNAVAILABLE);
        if (run->met_outage)
            task_told(run->task)->started = false;
        if (run->log.ticket_id && !said) {
            ticket_log_write(&run->log, LOG_LEVEL_NOTICE, MESSAGE_TICKET_RETRIED, "will be tried again: %s",
                             error->message);
            said = true;
        }
        metrics_add(run->state->metrics, METRIC_RETRIES, LABELS("unavailable"), 1);
        if (!deadline_sleep(&drain, pool_user_failed(pool_user, error), NULL))
            return NULL;
    }
}

/* Clears this daemon's rows in the table `running`, so that a requested stop is not counted as a crash. */
static void take_note_back(const TaskRun *run)
{
    ticket_log_write(&run->log, LOG_LEVEL_NOTICE, MESSAGE_TICKET_RETRIED,
                     "was interrupted, and is left for the next daemon");
    g_autoptr(Settings) settings = daemon_state_settings(run->state);
    g_autoptr(Database) database = database_connect(settings->database_url, ACCESS_WRITE, ABANDON_SECONDS, NULL);
    if (!database)
        return;
    Deadline deadline = {.until = g_get_monotonic_time() + ABANDON_SECONDS * G_TIME_SPAN_SECOND};
    database_set_deadline(database, &deadline);
    (void)running_abandon(database, run->state->owner, NULL);
    database_set_deadline(database, NULL);
}

static void let_cancel_go_first(Flight *flight)
{
    Deadline patience = {.until = g_get_monotonic_time() + CANCEL_SECONDS * G_TIME_SPAN_SECOND};
    while (flight_is_wanted_by_cancel(flight) && deadline_sleep(&patience, CANCEL_NAP_MS, NULL))
        continue;
}

static void run_task(Worker *worker, Task *task)
{
    DaemonState *state = worker->all->state;
    g_auto(MessageIdentity) identity = message_identify(task_message(task));
    TaskRun run = {
        .worker = worker,
        .state = state,
        .task = task,
        .flight = task_flight(task),
        .message = task_message(task),
        .fingerprint = identity.fingerprint,
        .log = {task_message(task)},
        .first_tried_at = g_get_monotonic_time(),
    };

    let_cancel_go_first(run.flight);
    g_autoptr(Outcome) outcome = run_until_recorded(&run);
    if (outcome) {
        relay_wake(worker->all->relay, scheduler_workload(worker->all->scheduler).waiting > 0);
        change_relay_wake(worker->all->changes);
        ticket_log_outcome(&run.log, state->metrics, outcome, (Wait){task_seconds_queued(task), run.tried_at});
        scheduler_finish(worker->all->scheduler, task);
    } else if (run.postponed) {
        scheduler_postpone(worker->all->scheduler, task);
    } else if (run.blocked) {
        tell_of_blocker(&run);
        task_waits(task)->count++;
        scheduler_block(worker->all->scheduler, task, run.watch.transaction, (guint)worker->all->count - 1);
        lookout_wake(worker->all->lookout);
    } else {
        /* The connection may be in the middle of a statement. */
        pool_user_close(&worker->pool_user);
        if (run.noted)
            take_note_back(&run);
        scheduler_abandon(worker->all->scheduler, task);
    }
    watch_clear(&run.watch);
    ticket_log_clear(&run.log);
    wakeup_send(state->main_wakeup);
}

static void *work(void *data)
{
    Worker *worker = data;
    Task *(*take)(Scheduler *) = worker->for_urgent ? scheduler_take_urgent : scheduler_take;
    for (Task *task = NULL; (task = take(worker->all->scheduler));)
        run_task(worker, task);
    return NULL;
}

Workers *workers_start(DaemonState *state, Scheduler *scheduler, Relay *relay, ChangeRelay *changes, Probe *probe,
                       int count)
{
    Workers *workers = g_malloc0(sizeof(Workers) + (size_t)(count + 1) * sizeof(Worker));
    workers->state = state;
    workers->scheduler = scheduler;
    workers->relay = relay;
    workers->probe = probe;
    workers->changes = changes;
    workers->lookout = lookout_start(state, scheduler);
    workers->count = count + 1;
    for (int i = 0; i < workers->count; i++) {
        Worker *worker = &workers->each[i];
        *worker =
            (Worker){.all = workers, .for_urgent = i == count, .pool_user = {.state = state, .brief = i == count}};
        worker->thread = g_thread_new("worker", work, worker);
    }
    return workers;
}

void workers_free(Workers *workers)
{
    if (!workers)
        return;
    scheduler_close(workers->scheduler);
    for (int i = 0; i < workers->count; i++)
        g_thread_join(workers->each[i].thread);
    lookout_free(workers->lookout);
    g_free(workers);
}
