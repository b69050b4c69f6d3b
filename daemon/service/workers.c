#include "service/workers.h"

#include "base/crash_point.h"
#include "base/log.h"
#include "service/journal.h"
#include "service/link.h"
#include "ticket/running.h"

#include <pthread.h>

enum {
    DEATHS_BEFORE_QUARANTINE = 3,
    LOSSES_TOLERATED = 4, /* of the connection in mid-ticket, after which the time limit counts from the first try */
    PROGRESS_SECONDS = 10,
    ABANDON_SECONDS = 2,
};

static const char *const STAGE_NAMES[STAGE_COUNT] = {
    [STAGE_FETCH] = "fetch",
    [STAGE_READ] = "read",
    [STAGE_APPLY] = "apply",
    [STAGE_COMMIT] = "commit",
};

typedef struct {
    Workers *all;
    GThread *thread;
    Link link;
} Worker;

struct Workers {
    Shared *shared;
    Scheduler *scheduler;
    Relay *relay;
    pthread_rwlock_t gate; /* read by every running ticket, written by one that must run alone */
    int count;
    Worker each[];
};

/* One message in a worker's hands. */
typedef struct {
    Worker *worker;
    Shared *shared;
    const Message *message;
    char *fingerprint;
    char *ticket_id; /* NULL until the pipeline has told */
    char *ticket_type;
    int deaths;
    int losses; /* of the connection, while in the pipeline */
    gint64 first_tried_at;
    bool noted; /* in the table `running` */
    bool met_outage;
    gint64 next_progress_at;
} Run;

G_GNUC_PRINTF(4, 5) static void log_run(const Run *run, LogLevel level, const char *message_id, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    const Message *message = run->message;
    g_autofree char *subject = run->ticket_id
                                   ? g_strconcat("Ticket ", run->ticket_id, NULL)
                                   : g_strdup_printf("The message at offset %" G_GINT64_FORMAT " of partition %d",
                                                     message->offset, message->partition);
    log_write(level,
              LOG_FIELDS({"MESSAGE_ID", message_id}, {"TICKET_ID", run->ticket_id}, {"TICKET_TYPE", run->ticket_type},
                         {"KAFKA_PARTITION", NUMBER(message->partition)}, {"KAFKA_OFFSET", NUMBER(message->offset)}),
              "%s %s", subject, text);
}

static void name_run(Run *run, const char *ticket_id, const char *ticket_type)
{
    g_free(run->ticket_id);
    g_free(run->ticket_type);
    run->ticket_id = g_strdup(ticket_id);
    run->ticket_type = g_strdup(ticket_type);
}

static void on_started(const char *ticket_id, const char *ticket_type, void *data)
{
    Run *run = data;
    name_run(run, ticket_id, ticket_type);
    run->next_progress_at = g_get_monotonic_time() + PROGRESS_SECONDS * G_TIME_SPAN_SECOND;
    if (run->deaths > 0)
        log_run(run, LOG_LEVEL_WARNING, MESSAGE_TICKET_RETRIED,
                "runs alone, since a daemon died while running it (%d of %d times)", run->deaths,
                DEATHS_BEFORE_QUARANTINE);
    else
        log_run(run, LOG_LEVEL_INFO, MESSAGE_TICKET_STARTED, "(%s) started", ticket_type);
}

static void on_progress(const char *stage, size_t done, size_t total, void *data)
{
    Run *run = data;
    gint64 now = g_get_monotonic_time();
    if (now < run->next_progress_at)
        return;
    run->next_progress_at = now + PROGRESS_SECONDS * G_TIME_SPAN_SECOND;
    if (total > 0)
        log_run(run, LOG_LEVEL_INFO, NULL, "is still running: %s, %.0f%%", stage, 100.0 * (double)done / (double)total);
    else
        log_run(run, LOG_LEVEL_INFO, NULL, "is still running: %s, at %zu", stage, done);
}

/* Why the message must not run again, or NULL. An outage of any length cuts a ticket off only once. One that is cut off
 * again and again may be the cause, say by idling in its transaction, and would never reach its time limit. */
static char *why_set_aside(const Run *run, const Limits *limits)
{
    if (run->deaths >= DEATHS_BEFORE_QUARANTINE)
        return g_strdup_printf(
            "The daemon died %d times while it was running this ticket, so the ticket was set aside.", run->deaths);
    gint64 seconds = (g_get_monotonic_time() - run->first_tried_at) / G_USEC_PER_SEC;
    if (run->losses > LOSSES_TOLERATED && seconds >= limits->ticket_seconds)
        return g_strdup_printf("The connection to PostgreSQL was lost %d times while this ticket was running, and its "
                               "time is up (limits.ticket_seconds), so the ticket was set aside.",
                               run->losses);
    return NULL;
}

static Outcome *enter_pipeline(Run *run, GError **error)
{
    g_autoptr(Settings) settings = shared_settings(run->shared);
    Pipeline pipeline = {
        .settings = &settings->pipeline,
        .database = run->worker->link.database,
        .cancelled = &run->shared->cancelled,
        .progress = {on_progress, run},
        .started = on_started,
    };
    g_autofree char *reason = why_set_aside(run, &settings->pipeline.limits);
    if (reason)
        return pipeline_give_up(&pipeline, run->message, PROBLEM_QUARANTINED, reason, error);
    Outcome *outcome = pipeline_run(&pipeline, run->message, error);
    run->losses += !outcome && error_is(*error, ERROR_UNAVAILABLE);
    return outcome;
}

/* Gives neither an outcome nor an error if the message turns out to be a suspect, and is not `alone`. */
static Outcome *run_inside_gate(Run *run, bool alone, GError **error)
{
    Link *link = &run->worker->link;
    Deadline drain = {.cancelled = &run->shared->draining};
    int tolerated = alone ? DEATHS_BEFORE_QUARANTINE : 0;
    if (!deadline_check(&drain, error) || !link_open(link, error) ||
        !running_begin(link->database, run->fingerprint, run->shared->owner, tolerated, &run->deaths, error))
        return NULL;
    if (run->deaths > 0 && !alone)
        return NULL;
    run->noted = true;
    crash_point("noted");

    /* An outage is over now, however long the ticket takes. Other faults are over only when it is recorded. */
    if (run->met_outage)
        health_report(run->shared->health, DEPENDENCY_POSTGRESQL, link, NULL);
    return enter_pipeline(run, error);
}

static Outcome *try_once(Run *run, GError **error)
{
    pthread_rwlock_t *gate = &run->worker->all->gate;
    pthread_rwlock_rdlock(gate);
    Outcome *outcome = run_inside_gate(run, false, error);
    pthread_rwlock_unlock(gate);
    if (outcome || *error)
        return outcome;

    metrics_add(run->shared->metrics, METRIC_RETRIES, LABELS("crash"), 1);
    pthread_rwlock_wrlock(gate);
    outcome = run_inside_gate(run, true, error);
    pthread_rwlock_unlock(gate);
    return outcome;
}

/* NULL only if the daemon stops first. */
static Outcome *run_until_recorded(Run *run)
{
    Link *link = &run->worker->link;
    Deadline drain = {.cancelled = &run->shared->draining};
    for (bool said = false;;) {
        g_autoptr(GError) error = NULL;
        Outcome *outcome = try_once(run, &error);
        if (outcome) {
            link_worked(link);
            return outcome;
        }
        if (!deadline_check(&drain, NULL))
            return NULL;
        run->met_outage = error_is(error, ERROR_UNAVAILABLE);
        if (run->ticket_id && !said) {
            log_run(run, LOG_LEVEL_NOTICE, MESSAGE_TICKET_RETRIED, "will be tried again: %s", error->message);
            said = true;
        }
        metrics_add(run->shared->metrics, METRIC_RETRIES, LABELS("unavailable"), 1);
        if (!deadline_sleep(&drain, link_failed(link, error), NULL))
            return NULL;
    }
}

static void report(Run *run, const Task *task, const Outcome *outcome)
{
    Metrics *metrics = run->shared->metrics;
    if (outcome->redelivered || outcome->repeated) {
        name_run(run, json_get_text(outcome->event, "ticket_id"), json_get_text(outcome->event, "ticket_type"));
        metrics_add(metrics, METRIC_REDELIVERIES, NO_LABELS, 1);
        log_run(run, LOG_LEVEL_INFO, MESSAGE_TICKET_REDELIVERED, "was answered before (%s), and is not run again",
                status_name(outcome->status));
        return;
    }
    journal_log_event(outcome->event, run->message->partition, run->message->offset);
    metrics_count_event(metrics, outcome->event);
    metrics_observe(metrics, METRIC_STAGE_DURATION, LABELS("queue"), task_seconds_queued(task));
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        metrics_observe(metrics, METRIC_STAGE_DURATION, LABELS(STAGE_NAMES[stage]),
                        (double)outcome->stage_microseconds[stage] / G_USEC_PER_SEC);
    if (outcome->conflicts > 0)
        metrics_add(metrics, METRIC_RETRIES, LABELS("conflict"), outcome->conflicts);
}

/* A stop on request must not count as a death. The worker's own connection may be in the middle of a statement. */
static void take_note_back(const Run *run)
{
    link_close(&run->worker->link);
    log_run(run, LOG_LEVEL_NOTICE, MESSAGE_TICKET_RETRIED, "was interrupted, and is left for the next daemon");
    g_autoptr(Settings) settings = shared_settings(run->shared);
    g_autoptr(Database) database = database_connect(settings->database_url, ABANDON_SECONDS, NULL);
    if (!database)
        return;
    Deadline deadline = {.until = g_get_monotonic_time() + ABANDON_SECONDS * G_TIME_SPAN_SECOND};
    database_set_deadline(database, &deadline);
    (void)running_abandon(database, run->shared->owner, NULL);
    database_set_deadline(database, NULL);
}

static void run_task(Worker *worker, Task *task)
{
    Shared *shared = worker->all->shared;
    g_autofree char *fingerprint = message_fingerprint(task_message(task));
    Run run = {
        .worker = worker,
        .shared = shared,
        .message = task_message(task),
        .fingerprint = fingerprint,
        .first_tried_at = g_get_monotonic_time(),
    };

    g_autoptr(Outcome) outcome = run_until_recorded(&run);
    if (outcome) {
        relay_wake(worker->all->relay, scheduler_workload(worker->all->scheduler).waiting > 0);
        report(&run, task, outcome);
        scheduler_finish(worker->all->scheduler, task);
    } else {
        if (run.noted)
            take_note_back(&run);
        scheduler_abandon(worker->all->scheduler, task);
    }
    name_run(&run, NULL, NULL);
    wakeup_send(shared->main_wakeup);
}

static void *work(void *data)
{
    Worker *worker = data;
    for (Task *task = NULL; (task = scheduler_take(worker->all->scheduler));)
        run_task(worker, task);
    link_close(&worker->link);
    return NULL;
}

Workers *workers_start(Shared *shared, Scheduler *scheduler, Relay *relay, int count)
{
    Workers *workers = g_malloc0(sizeof(Workers) + (size_t)count * sizeof(Worker));
    workers->shared = shared;
    workers->scheduler = scheduler;
    workers->relay = relay;
    workers->count = count;

    /* Or a stream of ordinary tickets would keep a suspect out for ever. */
    pthread_rwlockattr_t attributes;
    pthread_rwlockattr_init(&attributes);
    pthread_rwlockattr_setkind_np(&attributes, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_init(&workers->gate, &attributes);
    pthread_rwlockattr_destroy(&attributes);

    for (int i = 0; i < count; i++) {
        Worker *worker = &workers->each[i];
        *worker = (Worker){.all = workers, .link = {.shared = shared}};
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
    pthread_rwlock_destroy(&workers->gate);
    g_free(workers);
}
