#include "cli/command.h"
#include "cli/doctor/files.h"
#include "cli/doctor/kafka.h"
#include "cli/doctor/sandbox.h"
#include "cli/support/print.h"
#include "database/migrations.h"

enum {
    DEFAULT_PARTITIONS = 4,
    MAX_PARTITIONS = 10000,
};

static void check_server(Database *database, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Rows) rows = database_query(database, SQL(doctor_server), NO_PARAMETERS, &error);
    if (!rows) {
        findings_add(findings, "database", FINDING_FAULT, "See the server's log.", "%s", error->message);
        return;
    }
    findings_add(findings, "database", FINDING_OK, NULL, "%s as %s, on PostgreSQL %s", rows_text(rows, 0, 0),
                 rows_text(rows, 0, 1), rows_text(rows, 0, 2));
    if (!rows_flag(rows, 0, 3))
        findings_add(findings, "database", FINDING_WARNING, "Turn fsync and synchronous_commit on in postgresql.conf.",
                     "A power cut can lose tickets that were answered as completed");
}

static void check_outbox(Database *database, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Rows) rows = database_query(database, SQL(doctor_outbox), NO_PARAMETERS, &error);
    if (!rows)
        findings_add(findings, "outbox", FINDING_FAULT, "Connect as the role that ran `accession migrate`.", "%s",
                     error->message);
    else if (rows_number(rows, 0, 0) > 0)
        findings_add(findings, "outbox", FINDING_WARNING, "A running daemon that reaches Kafka publishes them.",
                     "Events unpublished for over five minutes: %s", rows_text(rows, 0, 0));
    if (rows && rows_number(rows, 0, 1) > 0)
        findings_add(findings, "outbox", FINDING_WARNING,
                     "A running daemon that may write to the topic in kafka.topics.changes publishes them.",
                     "Tickets whose changes are unpublished for over five minutes: %s", rows_text(rows, 0, 1));
}

/* Returns the database if it is fit for use. */
static Database *check_database(Invocation *invocation, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    if (!connection_check_own_session(invocation->settings->database_url, &error) ||
        !command_connect(invocation, &error)) {
        findings_add(findings, "database", FINDING_FAULT,
                     error_is(error, ERROR_USAGE) ? NULL
                                                  : "Check that the server runs and is the primary, and that "
                                                    "database.url names it with a role and database that exist.",
                     "%s", error->message);
        return NULL;
    }
    check_server(invocation->database, findings);
    if (!migrations_check(invocation->database, &error)) {
        findings_add(findings, error_is(error, ERROR_SCHEMA) ? "schema" : "database", FINDING_FAULT, NULL, "%s",
                     error->message);
        return NULL;
    }
    findings_add(findings, "schema", FINDING_OK, NULL, "Up to date");
    check_outbox(invocation->database, findings);
    return invocation->database;
}

static ExitStatus examine(Invocation *invocation, bool settings_only, TopicWishes wishes, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    if (!command_load_settings(invocation, &error) || !settings_check_api(invocation->settings, &error)) {
        findings_add(findings, "settings", FINDING_FAULT, NULL, "%s", error->message);
        return EXIT_USAGE;
    }
    const Settings *settings = invocation->settings;
    findings_add(findings, "settings", FINDING_OK, NULL, "%s",
                 settings->path ? settings->path : "There is no file, so the defaults hold");
    if (settings_only)
        return EXIT_OK;
    Database *database = check_database(invocation, findings);
    doctor_check_kafka(&settings->kafka, wishes, findings);
    doctor_check_store(database, settings->pipeline.store, findings);
    doctor_check_fetch(&settings->pipeline.fetch, findings);
    doctor_check_sandbox(settings, findings);
    return findings_count_faults(findings) ? EXIT_FAILED : EXIT_OK;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    TopicWishes wishes = {.partitions = DEFAULT_PARTITIONS};
    gboolean settings_only = false;
    const GOptionEntry entries[] = {
        {"settings-only", 0, 0, G_OPTION_ARG_NONE, &settings_only, "Check the settings file and nothing else", NULL},
        {"create-topics", 0, 0, G_OPTION_ARG_NONE, &wishes.create, "Create the topics that are missing", NULL},
        {"partitions", 0, 0, G_OPTION_ARG_INT, &wishes.partitions, "How many partitions a new topic gets (4)", "N"},
        G_OPTION_ENTRY_NULL,
    };
    if (!command_parse(invocation, entries, 0, 0, error))
        return EXIT_USAGE;
    if (wishes.partitions < 1 || wishes.partitions > MAX_PARTITIONS) {
        error_set(error, ERROR_USAGE, "--partitions must be from 1 to %d", MAX_PARTITIONS);
        return EXIT_USAGE;
    }

    g_autoptr(json_t) findings = json_array();
    ExitStatus status = examine(invocation, settings_only, wishes, findings);
    if (invocation->json) {
        g_autoptr(json_t) report = json_pack("{sb sO}", "ok", status == EXIT_OK, "checks", findings);
        print_json(report);
    } else {
        findings_print(findings);
    }
    return status;
}

const Command doctor_command = {
    .name = "doctor",
    .summary = "Check the settings, database, brokers, topics and store",
    .prints_data = true,
    .access = ACCESS_WRITE,
    .run = run,
};
