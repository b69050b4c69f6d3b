#include "kafka/kafka_monitor.h"

#include "base/system/periodic.h"

enum {
    ROUND_MS = 2000,
    HURRIED_ROUND_MS = 500, /* while something is missing */
    GROUP_ROUND_MS = 5000,
    FAILURES_TOLERATED = 1, /* one slow answer is no outage */
};

struct KafkaMonitor {
    DaemonState *state;
    Probe *probe;
    Periodic *thread;
    GMutex mutex;    /* for the next two */
    GQueue requests; /* BookmarkCheck, like the next */
    GQueue results;
    gint64 next_look_at;
    int failures;
    gint64 next_group_look_at;
    int has_none;     /* atomic: of the partitions */
    int wants_rejoin; /* atomic */
};

static void push(KafkaMonitor *monitor, GQueue *queue, BookmarkCheck *check)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&monitor->mutex);
    g_queue_push_tail(queue, check);
}

static BookmarkCheck *pop(KafkaMonitor *monitor, GQueue *queue)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&monitor->mutex);
    return g_queue_pop_head(queue);
}

static void look_at_topics(KafkaMonitor *monitor)
{
    g_autoptr(Settings) settings = daemon_state_settings(monitor->state);
    const KafkaSettings *kafka = &settings->kafka;
    const char *const topics[] = {kafka->tickets_topic, kafka->results_topic, kafka->errors_topic};
    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(topics) && !error; i++)
        probe_topic_exists(monitor->probe, topics[i], &error);
    monitor->failures = error ? monitor->failures + 1 : 0;
    if (!error || monitor->failures > FAILURES_TOLERATED)
        health_report(monitor->state->health, DEPENDENCY_KAFKA, monitor, error ? error->message : NULL);
    monitor->next_look_at = g_get_monotonic_time() + (error ? HURRIED_ROUND_MS : ROUND_MS) * G_TIME_SPAN_MILLISECOND;
}

static void look_at_group(KafkaMonitor *monitor)
{
    g_autoptr(Settings) settings = daemon_state_settings(monitor->state);
    if (g_atomic_int_get(&monitor->has_none) && probe_finds_unassigned(monitor->probe, settings->kafka.group))
        g_atomic_int_set(&monitor->wants_rejoin, true);
    monitor->next_group_look_at = g_get_monotonic_time() + GROUP_ROUND_MS * G_TIME_SPAN_MILLISECOND;
}

/* One check a round, so that checks that time out keep neither the look at the topics nor a stop waiting. */
static gint64 look(void *data)
{
    KafkaMonitor *monitor = data;
    if (g_get_monotonic_time() >= monitor->next_look_at)
        look_at_topics(monitor);
    if (monitor->failures == 0 && g_get_monotonic_time() >= monitor->next_group_look_at)
        look_at_group(monitor);
    BookmarkCheck *check = pop(monitor, &monitor->requests);
    if (!check)
        return (monitor->next_look_at - g_get_monotonic_time()) / G_TIME_SPAN_MILLISECOND + 1;
    check->answered = bookmark_check(&check->bookmark, monitor->probe, check->partition, &check->same_log, NULL);
    push(monitor, &monitor->results, check);
    wakeup_send(monitor->state->main_wakeup);
    return 0;
}

KafkaMonitor *kafka_monitor_start(DaemonState *state, Probe *probe)
{
    KafkaMonitor *monitor = g_new(KafkaMonitor, 1);
    *monitor = (KafkaMonitor){
        .state = state,
        .probe = probe,
        .next_group_look_at = g_get_monotonic_time() + GROUP_ROUND_MS * G_TIME_SPAN_MILLISECOND,
    };
    g_mutex_init(&monitor->mutex);
    monitor->thread = periodic_start("kafka monitor", look, monitor);
    return monitor;
}

void kafka_monitor_free(KafkaMonitor *monitor)
{
    if (!monitor)
        return;
    periodic_free(monitor->thread);
    g_queue_clear_full(&monitor->requests, g_free);
    g_queue_clear_full(&monitor->results, g_free);
    g_mutex_clear(&monitor->mutex);
    g_free(monitor);
}

bool kafka_monitor_wants_rejoin(KafkaMonitor *monitor, bool has_partitions)
{
    g_atomic_int_set(&monitor->has_none, !has_partitions);
    return g_atomic_int_compare_and_exchange(&monitor->wants_rejoin, true, false) && !has_partitions;
}

void kafka_monitor_check(KafkaMonitor *monitor, const BookmarkCheck *check)
{
    push(monitor, &monitor->requests, g_memdup2(check, sizeof *check));
    periodic_wake(monitor->thread);
}

BookmarkCheck *kafka_monitor_collect(KafkaMonitor *monitor)
{
    return pop(monitor, &monitor->results);
}
