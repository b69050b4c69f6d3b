#include "service/monitor.h"

#include "base/log.h"
#include "catalogue/schema.h"
#include "service/kafka.h"
#include "service/link.h"
#include "ticket/running.h"

enum {
    ROUND_MS = 2000,
    HURRIED_ROUND_MS = 500, /* while something is missing */
    BROKER_TIMEOUT_MS = 1500,
    KAFKA_FAILURES_TOLERATED = 1, /* one slow answer is no outage */
};

struct Monitor {
    Shared *shared;
    GThread *thread;
    GMutex mutex;
    GCond stopped;
    bool stopping;

    Link link;
    KafkaClient *client;
    int kafka_failures;
};

static bool measure_outbox(Monitor *monitor, GError **error)
{
    g_autoptr(Rows) rows = database_query(monitor->link.database, SQL(measure_outbox), NO_PARAMETERS, error);
    if (!rows)
        return false;
    metrics_set(monitor->shared->metrics, METRIC_OUTBOX_DEPTH, NO_LABELS, (double)rows_number(rows, 0, 0));
    metrics_set(monitor->shared->metrics, METRIC_OUTBOX_AGE, NO_LABELS, (double)rows_number(rows, 0, 1) / 1000);
    return true;
}

static bool end_frozen_sessions(Database *database, gint64 seconds, GError **error)
{
    g_autoptr(Rows) rows = database_query(database, SQL(end_frozen_sessions), PARAMETERS(NUMBER(seconds)), error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++)
        log_write(LOG_LEVEL_WARNING, NULL,
                  "Ended PostgreSQL session %s, whose client has hung in a statement for longer than "
                  "limits.idle_transaction_seconds",
                  rows_text(rows, row, 0));
    return true;
}

/* systemd kills a daemon whose tickets outlast its stop. That must not make suspects of them. */
static bool tidy_notes(Database *database, Shared *shared, GError **error)
{
    return running_sweep(database, error) &&
           (!g_atomic_int_get(&shared->draining) || running_abandon(database, shared->owner, error));
}

static bool look_at_postgresql(Monitor *monitor, const Settings *settings)
{
    Link *link = &monitor->link;
    g_autoptr(GError) error = NULL;
    if (link_open(link, &error) && schema_check(link->database, &error) && measure_outbox(monitor, &error) &&
        end_frozen_sessions(link->database, settings->pipeline.limits.idle_transaction_seconds, &error) &&
        tidy_notes(link->database, monitor->shared, &error)) {
        link_worked(link);
        return true;
    }
    link_failed(link, error);
    return false;
}

static bool look_at_kafka(Monitor *monitor, const KafkaSettings *kafka)
{
    const char *const topics[] = {kafka->tickets_topic, kafka->results_topic, kafka->errors_topic};
    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(topics) && !error; i++) {
        int partitions = 0;
        kafka_count_partitions(monitor->client, topics[i], BROKER_TIMEOUT_MS, &partitions, &error);
    }
    monitor->kafka_failures = error ? monitor->kafka_failures + 1 : 0;
    if (!error || monitor->kafka_failures > KAFKA_FAILURES_TOLERATED)
        health_report(monitor->shared->health, DEPENDENCY_KAFKA, monitor, error ? error->message : NULL);
    return !error;
}

/* Returns false when it is time to stop. */
static bool rest(Monitor *monitor, gint64 milliseconds)
{
    gint64 until = g_get_monotonic_time() + milliseconds * G_TIME_SPAN_MILLISECOND;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&monitor->mutex);
    while (!monitor->stopping && g_cond_wait_until(&monitor->stopped, &monitor->mutex, until))
        continue;
    return !monitor->stopping;
}

static void *run(void *data)
{
    Monitor *monitor = data;
    bool well = true;
    do {
        g_autoptr(Settings) settings = shared_settings(monitor->shared);
        well = look_at_postgresql(monitor, settings);
        well = look_at_kafka(monitor, &settings->kafka) && well;
    } while (rest(monitor, well ? ROUND_MS : HURRIED_ROUND_MS));
    link_close(&monitor->link);
    return NULL;
}

Monitor *monitor_start(Shared *shared, GError **error)
{
    g_autoptr(Settings) settings = shared_settings(shared);
    KafkaClient *client = kafka_client_new(&settings->kafka, KAFKA_PRODUCER, (KafkaCallbacks){0}, error);
    if (!client)
        return NULL;
    Monitor *monitor = g_new(Monitor, 1);
    *monitor = (Monitor){.shared = shared, .link = {.shared = shared}, .client = client};
    g_mutex_init(&monitor->mutex);
    g_cond_init(&monitor->stopped);
    monitor->thread = g_thread_new("monitor", run, monitor);
    return monitor;
}

void monitor_free(Monitor *monitor)
{
    if (!monitor)
        return;
    g_mutex_lock(&monitor->mutex);
    monitor->stopping = true;
    g_cond_signal(&monitor->stopped);
    g_mutex_unlock(&monitor->mutex);
    g_thread_join(monitor->thread);

    kafka_client_free(monitor->client);
    g_cond_clear(&monitor->stopped);
    g_mutex_clear(&monitor->mutex);
    g_free(monitor);
}
