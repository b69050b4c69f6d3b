/* The settings file. Every key has a default. Settings never change once read, and are shared by counting. */
#pragma once

#include "exports/export.h"
#include "ticket/pipeline.h"

typedef struct {
    char *brokers;
    char *group;
    char *tickets_topic;
    char *results_topic;
    char *errors_topic;
    char *progress_topic; /* "" for none, like the next */
    char *changes_topic;
    GHashTable *properties; /* for librdkafka: name to value */
} KafkaSettings;

typedef struct {
    char *listen;       /* "" for no API */
    GHashTable *tokens; /* name to secret */
    bool open;
    gint64 connections;
    gint64 database_connections;
    gint64 idle_seconds;
    gint64 query_seconds;
    gint64 export_seconds;
} ApiSettings;

typedef struct {
    char *path; /* of the file, or NULL */
    char *database_url;
    KafkaSettings kafka;
    gint64 workers;
    char *metrics_listen;
    ApiSettings api;
    char *log_level;
    gint64 gc_grace_hours; /* how long an unused file stays in the store */
    gint64 gc_staged_days; /* how long a split's records stay */
    char **public_fields;
    ExportSettings export;
    PipelineSettings pipeline;
} Settings;

Settings *settings_default(void);

/* Reads `path`, else $ACCESSION_CONFIG, else /etc/accession/accession.yaml, which alone may be missing.
 * A fault is ERROR_USAGE, with the file and the line. */
Settings *settings_load(const char *path, GError **error);

/* Reads the file of `current` again. Settings that need a restart keep their values, and the names of those that
 * differ are appended to `ignored`; those are static strings. */
Settings *settings_reload(const Settings *current, GPtrArray *ignored, GError **error);

/* Fails with ERROR_USAGE if the API is on, and nobody could use it. Only the daemon needs to know. */
bool settings_check_api(const Settings *settings, GError **error);

/* Makes log.level that of the process. */
void settings_apply_log_level(const Settings *settings);

Settings *settings_ref(Settings *settings);
void settings_unref(Settings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Settings, settings_unref)
