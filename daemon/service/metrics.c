#include "service/metrics.h"

#include "base/problems.h"

#include <string.h>

typedef enum {
    COUNTER,
    GAUGE,
    HISTOGRAM,
} Kind;

typedef struct {
    const char *name;
    Kind kind;
    Labels labels;
    const char *help;
} Definition;

static const char *const KIND_NAMES[] = {[COUNTER] = "counter", [GAUGE] = "gauge", [HISTOGRAM] = "histogram"};

/* clang-format off */
static const Definition DEFINITIONS[METRIC_COUNT] = {
    [METRIC_BUILD_INFO] = {"accession_build_info", GAUGE, {{"version"}},
        "Always 1; the label gives the version."},
    [METRIC_START_TIME] = {"accession_start_time_seconds", GAUGE, {{NULL}},
        "When the daemon started, in Unix time."},
    [METRIC_TICKETS] = {"accession_tickets_total", COUNTER, {{"type", "status"}},
        "Tickets answered."},
    [METRIC_RECORDS] = {"accession_records_total", COUNTER, {{"action"}},
        "Records that completed tickets touched."},
    [METRIC_PROBLEMS] = {"accession_problem_tickets_total", COUNTER, {{"code"}},
        "Tickets that had an error with this code."},
    [METRIC_TICKET_DURATION] = {"accession_ticket_duration_seconds", HISTOGRAM, {{"type"}},
        "Time from a ticket's start to its outcome."},
    [METRIC_STAGE_DURATION] = {"accession_stage_duration_seconds", HISTOGRAM, {{"stage"}},
        "Time that tickets spent in each stage."},
    [METRIC_QUEUE_WAIT] = {"accession_queue_wait_seconds", HISTOGRAM, {{NULL}},
        "Time from a ticket's Kafka timestamp to its start."},
    [METRIC_WORKERS] = {"accession_workers", GAUGE, {{NULL}},
        "Tickets that can run at once."},
    [METRIC_IN_FLIGHT] = {"accession_tickets_in_flight", GAUGE, {{NULL}},
        "Tickets running now."},
    [METRIC_WAITING] = {"accession_tickets_waiting", GAUGE, {{NULL}},
        "Tickets read from Kafka that are not running."},
    [METRIC_LONGEST_RUNNING] = {"accession_longest_running_ticket_seconds", GAUGE, {{NULL}},
        "How long the oldest ticket has been running, or waiting for a lock."},
    [METRIC_CONSUMER_LAG] = {"accession_consumer_lag", GAUGE, {{"partition"}},
        "Messages of an assigned partition that are not yet answered."},
    [METRIC_REDELIVERIES] = {"accession_redeliveries_total", COUNTER, {{NULL}},
        "Messages that had been handled before, and were not run again."},
    [METRIC_DROPPED] = {"accession_tickets_dropped_total", COUNTER, {{NULL}},
        "Messages that the topic's retention dropped before they were read."},
    [METRIC_OUTBOX_DEPTH] = {"accession_outbox_depth", GAUGE, {{NULL}},
        "Events that are committed and not yet published."},
    [METRIC_OUTBOX_AGE] = {"accession_outbox_age_seconds", GAUGE, {{NULL}},
        "Age of the oldest event in the outbox."},
    [METRIC_EVENTS_PUBLISHED] = {"accession_events_published_total", COUNTER, {{NULL}},
        "Events that the broker acknowledged."},
    [METRIC_CHANGES_DEPTH] = {"accession_changes_outbox_depth", GAUGE, {{NULL}},
        "Tickets whose changes are committed and not yet all published."},
    [METRIC_CHANGES_AGE] = {"accession_changes_outbox_age_seconds", GAUGE, {{NULL}},
        "Age of the oldest changes that are not yet published."},
    [METRIC_CHANGES_PUBLISHED] = {"accession_changes_published_total", COUNTER, {{NULL}},
        "Changes that the broker acknowledged."},
    [METRIC_RETRIES] = {"accession_retries_total", COUNTER, {{"reason"}},
        "Times that a ticket was tried again."},
    [METRIC_DEPENDENCY_UP] = {"accession_dependency_up", GAUGE, {{"dependency"}},
        "1 if the dependency is usable, else 0."},
    [METRIC_RELOAD_OK] = {"accession_last_reload_successful", GAUGE, {{NULL}},
        "0 if the last reload was refused and the old settings still hold, else 1."},
    [METRIC_API_REQUESTS] = {"accession_api_requests_total", COUNTER, {{"status"}},
        "Requests that the API answered, by HTTP status."},
    [METRIC_API_WAITING] = {"accession_api_requests_waiting", GAUGE, {{NULL}},
        "Requests that wait for one of the API's connections to the database."},
};
/* clang-format on */

static const double BUCKETS[] = {0.005, 0.01, 0.025, 0.05, 0.1,  0.25, 0.5,   1,    2.5,
                                 10,    30,   120,   600,  1800, 3600, 10800, 21600};
static const char *const STATUSES[] = {"completed", "previewed", "needs_confirmation", "rejected", "failed"};
static const char *const ACTIONS[] = {"created", "updated", "unchanged", "deleted"};
static const char UNKNOWN_TYPE[] = "unknown";

typedef struct {
    double value; /* of a histogram: the sum */
    double count;
    double buckets[G_N_ELEMENTS(BUCKETS)];
} Series;

struct Metrics {
    GMutex lock;
    GTree *series[METRIC_COUNT]; /* labels, as they are printed -> Series */
    GHashTable *types;
};

static int compare_labels(const void *a, const void *b, G_GNUC_UNUSED void *data)
{
    return strcmp(a, b);
}

static char *format_labels(Metric metric, Labels labels)
{
    const char *const *names = DEFINITIONS[metric].labels.values;
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(labels.values) && names[i]; i++) {
        g_autoptr(GString) value = g_string_new(labels.values[i]);
        g_string_replace(value, "\\", "\\\\", 0);
        g_string_replace(value, "\"", "\\\"", 0);
        g_string_replace(value, "\n", "\\n", 0);
        g_string_append_printf(text, "%s%s=\"%s\"", i ? "," : "", names[i], value->str);
    }
    return g_string_free(text, FALSE);
}

/* The caller holds the lock. */
static Series *find_series(Metrics *metrics, Metric metric, Labels labels)
{
    g_autofree char *key = format_labels(metric, labels);
    Series *series = g_tree_lookup(metrics->series[metric], key);
    if (!series) {
        series = g_new0(Series, 1);
        g_tree_insert(metrics->series[metric], g_steal_pointer(&key), series);
    }
    return series;
}

Metrics *metrics_new(const char *version)
{
    Metrics *metrics = g_new0(Metrics, 1);
    g_mutex_init(&metrics->lock);
    metrics->types = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        metrics->series[metric] = g_tree_new_full(compare_labels, NULL, g_free, g_free);
        if (!DEFINITIONS[metric].labels.values[0])
            find_series(metrics, metric, NO_LABELS);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(ACTIONS); i++)
        find_series(metrics, METRIC_RECORDS, LABELS(ACTIONS[i]));
    for (ProblemCode code = 0; code < PROBLEM_CODE_COUNT; code++)
        find_series(metrics, METRIC_PROBLEMS, LABELS(problem_code_name(code)));
    metrics_declare_type(metrics, UNKNOWN_TYPE);
    metrics_set(metrics, METRIC_BUILD_INFO, LABELS(version), 1);
    metrics_set(metrics, METRIC_START_TIME, NO_LABELS, (double)g_get_real_time() / G_USEC_PER_SEC);
    metrics_set(metrics, METRIC_RELOAD_OK, NO_LABELS, 1);
    return metrics;
}

void metrics_free(Metrics *metrics)
{
    if (!metrics)
        return;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++)
        g_tree_unref(metrics->series[metric]);
    g_hash_table_unref(metrics->types);
    g_mutex_clear(&metrics->lock);
    g_free(metrics);
}

void metrics_add(Metrics *metrics, Metric metric, Labels labels, double amount)
{
    g_mutex_lock(&metrics->lock);
    find_series(metrics, metric, labels)->value += amount;
    g_mutex_unlock(&metrics->lock);
}

void metrics_set(Metrics *metrics, Metric metric, Labels labels, double value)
{
    g_mutex_lock(&metrics->lock);
    find_series(metrics, metric, labels)->value = value;
    g_mutex_unlock(&metrics->lock);
}

void metrics_observe(Metrics *metrics, Metric metric, Labels labels, double seconds)
{
    g_mutex_lock(&metrics->lock);
    Series *series = find_series(metrics, metric, labels);
    series->value += seconds;
    series->count++;
    for (size_t i = 0; i < G_N_ELEMENTS(BUCKETS); i++)
        series->buckets[i] += seconds <= BUCKETS[i];
    g_mutex_unlock(&metrics->lock);
}

void metrics_clear(Metrics *metrics, Metric metric)
{
    g_mutex_lock(&metrics->lock);
    g_tree_remove_all(metrics->series[metric]);
    g_mutex_unlock(&metrics->lock);
}

void metrics_declare_type(Metrics *metrics, const char *type)
{
    g_mutex_lock(&metrics->lock);
    g_hash_table_add(metrics->types, g_strdup(type));
    for (size_t i = 0; i < G_N_ELEMENTS(STATUSES); i++)
        find_series(metrics, METRIC_TICKETS, LABELS(type, STATUSES[i]));
    g_mutex_unlock(&metrics->lock);
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static const char *declared_type(Metrics *metrics, const char *type)
{
    g_mutex_lock(&metrics->lock);
    gboolean declared = type && g_hash_table_contains(metrics->types, type);
    g_mutex_unlock(&metrics->lock);
    return declared ? type : UNKNOWN_TYPE;
}

static void count_error_codes(Metrics *metrics, const json_t *problems)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        const char *code = text_of(problem, "code");
        if (code && g_strcmp0(text_of(problem, "severity"), "error") == 0 && g_hash_table_add(seen, (char *)code))
            metrics_add(metrics, METRIC_PROBLEMS, LABELS(code), 1);
    }
}

void metrics_count_event(Metrics *metrics, const json_t *event)
{
    const char *type = declared_type(metrics, text_of(event, "ticket_type"));
    const char *status = text_of(event, "status");
    const json_t *counts = json_object_get(event, "counts");

    metrics_observe(metrics, METRIC_TICKET_DURATION, LABELS(type),
                    json_number_value(json_object_get(event, "duration_ms")) / 1000);
    if (g_strcmp0(status, "completed") == 0) {
        for (size_t i = 0; i < G_N_ELEMENTS(ACTIONS); i++)
            metrics_add(metrics, METRIC_RECORDS, LABELS(ACTIONS[i]),
                        json_number_value(json_object_get(counts, ACTIONS[i])));
    }
    count_error_codes(metrics, json_object_get(event, "problems"));
    metrics_add(metrics, METRIC_TICKETS, LABELS(type, status), 1);
}

static void append_sample(GString *page, const char *name, const char *suffix, const char *labels, double value)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append_printf(page, "%s%s", name, suffix);
    if (*labels)
        g_string_append_printf(page, "{%s}", labels);
    g_string_append_printf(page, " %s\n", g_ascii_formatd(number, sizeof number, "%.15g", value));
}

static void append_bucket(GString *page, const char *name, const char *labels, const char *bound, double count)
{
    g_autofree char *bounded = g_strdup_printf("%s%sle=\"%s\"", labels, *labels ? "," : "", bound);
    append_sample(page, name, "_bucket", bounded, count);
}

static void append_histogram(GString *page, const char *name, const char *labels, const Series *series)
{
    char bound[G_ASCII_DTOSTR_BUF_SIZE];
    for (size_t i = 0; i < G_N_ELEMENTS(BUCKETS); i++)
        append_bucket(page, name, labels, g_ascii_formatd(bound, sizeof bound, "%g", BUCKETS[i]), series->buckets[i]);
    append_bucket(page, name, labels, "+Inf", series->count);
    append_sample(page, name, "_sum", labels, series->value);
    append_sample(page, name, "_count", labels, series->count);
}

char *metrics_render(Metrics *metrics)
{
    GString *page = g_string_new(NULL);
    g_mutex_lock(&metrics->lock);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        const Definition *definition = &DEFINITIONS[metric];
        g_string_append_printf(page, "# HELP %s %s\n", definition->name, definition->help);
        g_string_append_printf(page, "# TYPE %s %s\n", definition->name, KIND_NAMES[definition->kind]);
        for (GTreeNode *node = g_tree_node_first(metrics->series[metric]); node; node = g_tree_node_next(node)) {
            const Series *series = g_tree_node_value(node);
            if (definition->kind == HISTOGRAM)
                append_histogram(page, definition->name, g_tree_node_key(node), series);
            else
                append_sample(page, definition->name, "", g_tree_node_key(node), series->value);
        }
    }
    g_mutex_unlock(&metrics->lock);
    return g_string_free(page, FALSE);
}
