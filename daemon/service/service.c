#include "service/service.h"

#include "base/log.h"
#include "http/api/server.h"
#include "http/endpoint.h"
#include "kafka/consumer/consumer.h"
#include "loaders/loader.h"
#include "service/flights/tracker.h"
#include "service/monitor.h"
#include "service/systemd/journal.h"
#include "service/systemd/notify.h"
#include "service/workers.h"
#include "ticket/ticket_types.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    TICK_MS = 250,
    RESUME_MS = 1000, /* between tries of postponed tickets */
    STALLED_SECONDS = 30,
    TRIM_SECONDS = 2, /* between the times that freed memory goes back to the system */
    LARGE_BLOCK = 4 * 1024 * 1024,
};

typedef struct {
    DaemonState *state;
    int signals;
    Notifier *notifier;
    Endpoint *endpoint;
    ApiServer *api; /* NULL if it is off */
    Scheduler *scheduler;
    Probe *probe;
    KafkaMonitor *kafka_monitor;
    Consumer *consumer;
    Relay *relay;
    ChangeRelay *changes; /* NULL if there is no topic */
    Tracker *tracker;
    Monitor *monitor;
    Workers *workers;

    int joined;    /* atomic, for the endpoint */
    int ticked_at; /* atomic, for the endpoint: in seconds */
    gint64 next_tick_at;
    gint64 next_resume_at;
    gint64 next_trim_at;
    bool has_worked; /* since the last trim */
} Service;

static int monotonic_seconds(void)
{
    return (int)(g_get_monotonic_time() / G_USEC_PER_SEC);
}

static char *why_unhealthy(void *data)
{
    Service *service = data;
    int silence = monotonic_seconds() - g_atomic_int_get(&service->ticked_at);
    return silence > STALLED_SECONDS ? g_strdup_printf("The main loop has not turned for %d s", silence) : NULL;
}

static char *why_unready(void *data)
{
    Service *service = data;
    if (g_atomic_int_get(&service->state->draining))
        return g_strdup("Stopping");
    char *missing = health_missing(service->state->health);
    if (!missing && !g_atomic_int_get(&service->joined))
        return g_strdup("Waiting for Kafka: joining the consumer group");
    return missing;
}

static sigset_t stop_signals(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGINT);
    return set;
}

/* Before any thread starts, so that all of them inherit the mask. */
static bool catch_signals(Service *service, GError **error)
{
    sigset_t set = stop_signals();
    sigaddset(&set, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    service->signals = signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK);
    return service->signals >= 0 || error_set(error, ERROR_INTERNAL, "Cannot catch signals: %s", g_strerror(errno));
}

static void declare_metrics(Metrics *metrics, const Settings *settings)
{
    for (const Loader *const *loader = loaders; *loader; loader++)
        metrics_declare_type(metrics, (*loader)->type);
    for (const char *const *reason = (const char *const[]){"unavailable", "conflict", "lock", "crash", NULL}; *reason;
         reason++)
        metrics_add(metrics, METRIC_RETRIES, LABELS(*reason), 0);
    metrics_set(metrics, METRIC_WORKERS, NO_LABELS, (double)settings->workers);
    metrics_set(metrics, METRIC_RELOAD_OK, NO_LABELS, 1);
}

static bool start_endpoint(Service *service, const char *listen, GError **error)
{
    if (!*listen)
        return true;
    EndpointSources sources = {service->state->metrics, why_unhealthy, why_unready, service};
    service->endpoint = endpoint_start(listen, sources, error);
    return service->endpoint != NULL;
}

static bool start(Service *service, Settings *settings, GError **error)
{
    if (!settings_check_api(settings, error) || !catch_signals(service, error))
        return false;
    DaemonState *state = service->state = daemon_state_new(settings, error);
    if (!state)
        return false;
    declare_metrics(state->metrics, settings);
    service->notifier = notifier_new();
    service->scheduler = scheduler_new();
    if (!start_endpoint(service, settings->metrics_listen, error) ||
        (*settings->api.listen && !(service->api = api_server_start(state, error))))
        return false;

    service->probe = probe_new(&settings->kafka, settings->kafka.tickets_topic, error);
    if (!service->probe)
        return false;
    service->kafka_monitor = kafka_monitor_start(state, service->probe);
    service->consumer = consumer_new(state, service->scheduler, service->kafka_monitor, error);
    if (!service->consumer)
        return false;
    log_write(LOG_LEVEL_NOTICE, LOG_FIELDS({"MESSAGE_ID", MESSAGE_STARTED}),
              "Accession %s started: topic %s, group %s, workers: %d", ACCESSION_VERSION, settings->kafka.tickets_topic,
              settings->kafka.group, (int)settings->workers);
    service->relay = relay_start(state, error);
    service->tracker = service->relay ? tracker_start(state, service->scheduler, error) : NULL;
    if (!service->tracker || (*settings->kafka.changes_topic && !(service->changes = change_relay_start(state, error))))
        return false;
    service->monitor = monitor_start(state);
    service->workers = workers_start(state, service->scheduler, service->relay, service->changes, service->probe,
                                     (int)settings->workers);
    notifier_ready(service->notifier);
    return true;
}

static void reload(Service *service)
{
    notifier_reloading(service->notifier);
    g_autoptr(Settings) current = daemon_state_settings(service->state);
    g_autoptr(GPtrArray) ignored = g_ptr_array_new();
    g_autoptr(GError) error = NULL;
    g_autoptr(Settings) fresh = settings_reload(current, ignored, &error);
    metrics_set(service->state->metrics, METRIC_RELOAD_OK, NO_LABELS, fresh != NULL);
    if (fresh) {
        daemon_state_replace_settings(service->state, fresh);
        settings_apply_log_level(fresh);
        mounts_forget(service->state->mounts);
        monitor_wake(service->monitor);
        for (guint i = 0; i < ignored->len; i++)
            log_write(LOG_LEVEL_WARNING, NULL, "The change to %s needs a restart", (const char *)ignored->pdata[i]);
        if (!settings_check_api(fresh, NULL))
            log_write(LOG_LEVEL_WARNING, NULL, "api.tokens has no token now, so the API refuses every request");
        log_write(LOG_LEVEL_NOTICE, LOG_FIELDS({"MESSAGE_ID", MESSAGE_RELOADED}), "Reloaded the settings");
    } else {
        log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"MESSAGE_ID", MESSAGE_RELOAD_REFUSED}), "Keeping the old settings: %s",
                  error->message);
    }
    notifier_ready(service->notifier);
}

static void drain(Service *service)
{
    g_atomic_int_set(&service->state->draining, true);
    scheduler_close(service->scheduler);
    notifier_stopping(service->notifier);
    guint running = scheduler_workload(service->scheduler).running;
    if (running > 0)
        log_write(LOG_LEVEL_NOTICE, NULL, "Stopping when the running tickets (%u) end; a second signal rolls them back",
                  running);
}

static void cancel(Service *service)
{
    g_atomic_int_set(&service->state->cancelled, true);
    log_write(LOG_LEVEL_NOTICE, NULL, "Stopping now");
    /* A third signal ends the process on the spot. */
    sigset_t set = stop_signals();
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);
}

static void obey_signals(Service *service)
{
    struct signalfd_siginfo received;
    while (read(service->signals, &received, sizeof received) == sizeof received) {
        bool draining = g_atomic_int_get(&service->state->draining);
        if (received.ssi_signo != SIGHUP)
            (draining ? cancel : drain)(service);
        else if (!draining)
            reload(service);
    }
}

static const char *const ISOLATION_REMARKS[] = {
    [ISOLATION_NONE] = "",
    [ISOLATION_SUSPECT] = "; a ticket that a crash interrupted runs again, and any with more crashes waits for it",
    [ISOLATION_SOLE_SUSPECT] =
        "; a ticket that two crashes interrupted runs again, and other such suspects wait for it",
    [ISOLATION_TOTAL] = "; a ticket that three crashes interrupted must run alone, and all others wait for it",
};

static void show_workload(Service *service, Workload workload)
{
    Metrics *metrics = service->state->metrics;
    metrics_set(metrics, METRIC_IN_FLIGHT, NO_LABELS, workload.running);
    metrics_set(metrics, METRIC_WAITING, NO_LABELS, workload.waiting);
    metrics_set(metrics, METRIC_LONGEST_RUNNING, NO_LABELS, workload.longest_seconds);
    consumer_measure(service->consumer);

    g_autofree char *status = why_unready(service);
    if (!status)
        status = g_strdup_printf("Ready: %u running, %u waiting%s", workload.running, workload.waiting,
                                 ISOLATION_REMARKS[workload.isolation]);
    g_autofree char *progress = flights_describe(service->state->flights);
    g_autofree char *line = g_strconcat(status, progress, NULL);
    notifier_status(service->notifier, line);
}

/* What need not be done for every message. */
static void tick(Service *service, Workload workload)
{
    gint64 now = g_get_monotonic_time();
    service->has_worked |= workload.running > 0;
    if (now < service->next_tick_at)
        return;
    service->next_tick_at = now + TICK_MS * G_TIME_SPAN_MILLISECOND;
    g_atomic_int_set(&service->ticked_at, monotonic_seconds());
    notifier_alive(service->notifier);
    show_workload(service, workload);
    service->has_worked |= service->api && api_server_tidy(service->api);
    if (now >= service->next_resume_at) {
        scheduler_resume(service->scheduler);
        service->next_resume_at = now + RESUME_MS * G_TIME_SPAN_MILLISECOND;
    }
    if (now >= service->next_trim_at) {
        if (service->has_worked)
            malloc_trim(0);
        service->has_worked = workload.running > 0;
        service->next_trim_at = now + TRIM_SECONDS * G_TIME_SPAN_SECOND;
    }
}

static void run_main_loop(Service *service)
{
    for (;;) {
        obey_signals(service);
        consumer_turn(service->consumer);
        g_atomic_int_set(&service->joined, consumer_has_joined(service->consumer));
        Workload workload = scheduler_workload(service->scheduler);
        if (g_atomic_int_get(&service->state->draining) && workload.running == 0)
            return;
        tick(service, workload);
        wakeup_wait(service->state->main_wakeup, service->signals, TICK_MS);
    }
}

static void stop(Service *service)
{
    /* The main loop no longer reads signals and no ticket is running, so a stop signal may now end the process. */
    sigset_t set = stop_signals();
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);

    workers_free(service->workers);
    consumer_free(service->consumer);
    tracker_free(service->tracker);
    relay_free(service->relay);
    change_relay_free(service->changes);
    monitor_free(service->monitor);
    kafka_monitor_free(service->kafka_monitor);
    probe_free(service->probe);
    api_server_free(service->api);
    endpoint_free(service->endpoint);
    scheduler_free(service->scheduler);
    notifier_free(service->notifier);
    daemon_state_free(service->state);
    if (service->signals >= 0)
        close(service->signals);
}

bool service_run(Settings *settings, GError **error)
{
    /* Left alone, glibc raises these until each thread keeps 64 MB that malloc_trim does not reach. */
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    mallopt(M_TRIM_THRESHOLD, LARGE_BLOCK);
    Service service = {.signals = -1, .ticked_at = monotonic_seconds()};
    bool well = start(&service, settings, error);
    if (well) {
        run_main_loop(&service);
        well = daemon_state_check(service.state, error);
    }
    stop(&service);
    if (well)
        log_write(LOG_LEVEL_NOTICE, LOG_FIELDS({"MESSAGE_ID", MESSAGE_STOPPED}), "Accession stopped");
    return well;
}
