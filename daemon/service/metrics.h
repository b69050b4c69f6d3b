/* The daemon's metrics and their text in Prometheus's format. Every function may be called from any thread. */
#pragma once

#include <glib.h>
#include <jansson.h>

/* The comments name the labels, in the order in which their values are passed. */
typedef enum {
    METRIC_BUILD_INFO,        /* version */
    METRIC_START_TIME,        /* none */
    METRIC_TICKETS,           /* type, status */
    METRIC_RECORDS,           /* action */
    METRIC_PROBLEMS,          /* code */
    METRIC_TICKET_DURATION,   /* type */
    METRIC_STAGE_DURATION,    /* stage */
    METRIC_QUEUE_WAIT,        /* none */
    METRIC_WORKERS,           /* none */
    METRIC_IN_FLIGHT,         /* none */
    METRIC_WAITING,           /* none */
    METRIC_LONGEST_RUNNING,   /* none */
    METRIC_CONSUMER_LAG,      /* partition */
    METRIC_REDELIVERIES,      /* none */
    METRIC_DROPPED,           /* none */
    METRIC_OUTBOX_DEPTH,      /* none */
    METRIC_OUTBOX_AGE,        /* none */
    METRIC_EVENTS_PUBLISHED,  /* none */
    METRIC_CHANGES_DEPTH,     /* none */
    METRIC_CHANGES_AGE,       /* none */
    METRIC_CHANGES_PUBLISHED, /* none */
    METRIC_RETRIES,           /* reason */
    METRIC_DEPENDENCY_UP,     /* dependency */
    METRIC_RELOAD_OK,         /* none */
    METRIC_API_REQUESTS,      /* status */
    METRIC_API_WAITING,       /* none */
    METRIC_COUNT,
} Metric;

/* The label values of one series. They must come from a small fixed set, never from a ticket's text. */
typedef struct {
    const char *values[2];
} Labels;

#define LABELS(...) ((Labels){{__VA_ARGS__}})
#define NO_LABELS LABELS(NULL)

typedef struct Metrics Metrics;

Metrics *metrics_new(const char *version);
void metrics_free(Metrics *metrics);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Metrics, metrics_free)

/* Adds to a counter or a gauge. */
void metrics_add(Metrics *metrics, Metric metric, Labels labels, double amount);

/* Sets a gauge. */
void metrics_set(Metrics *metrics, Metric metric, Labels labels, double value);

/* Adds an observation to a histogram. */
void metrics_observe(Metrics *metrics, Metric metric, Labels labels, double seconds);

/* Drops every series of a metric, such as the lag of partitions that were revoked. */
void metrics_clear(Metrics *metrics, Metric metric);

/* Starts a ticket type's counters at zero, since Prometheus cannot see a rise in a series that did not exist. Tickets
 * of a type that was not declared are counted as "unknown". */
void metrics_declare_type(Metrics *metrics, const char *type);

/* Counts a finished ticket by its event: type and status, duration, records and problem codes. */
void metrics_count_event(Metrics *metrics, const json_t *event);

/* The page for /metrics. The caller frees it. */
char *metrics_render(Metrics *metrics);
