#include "catalogue/schema.h"
#include "cli/command.h"
#include "cli/doctor_kafka.h"
#include "cli/print.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

enum {
    DEFAULT_PARTITIONS = 4,
    MAX_PARTITIONS = 10000,
};

static void check_server(Database *database, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Rows) rows = database_query(database, SQL(doctor_server), NO_PARAMETERS, &error);
    if (!rows) {
        findings_add(findings, "database", VERDICT_FAULT, "See the server's log.", "%s", error->message);
        return;
    }
    const char *encoding = rows_text(rows, 0, 3);
    findings_add(findings, "database", VERDICT_OK, NULL, "%s as %s, on PostgreSQL %s", rows_text(rows, 0, 0),
                 rows_text(rows, 0, 1), rows_text(rows, 0, 2));
    if (!g_str_equal(encoding, "UTF8"))
        findings_add(findings, "database", VERDICT_FAULT,
                     "Create it anew with `createdb --encoding=UTF8 --template=template0`.",
                     "Its encoding is %s, which cannot hold every title", encoding);
    if (rows_flag(rows, 0, 4))
        findings_add(findings, "database", VERDICT_FAULT,
                     "Point database.url at the primary server, with write access.", "It is read-only");
    if (!rows_flag(rows, 0, 5))
        findings_add(findings, "database", VERDICT_WARNING, "Turn fsync and synchronous_commit on in postgresql.conf.",
                     "A power cut can lose tickets that were answered as completed");
}

static void check_outbox(Database *database, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Rows) rows = database_query(database, SQL(doctor_outbox), NO_PARAMETERS, &error);
    if (!rows)
        findings_add(findings, "outbox", VERDICT_FAULT, "Connect as the role that ran `accession migrate`.", "%s",
                     error->message);
    else if (rows_number(rows, 0, 0) > 0)
        findings_add(findings, "outbox", VERDICT_WARNING, "A running daemon that reaches Kafka publishes them.",
                     "Events unpublished for over five minutes: %s", rows_text(rows, 0, 0));
}

static void check_database(Invocation *invocation, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    if (!command_connect(invocation, &error)) {
        findings_add(findings, "database", VERDICT_FAULT,
                     "Check that the server runs, and that database.url names it with a role and database that exist.",
                     "%s", error->message);
        return;
    }
    check_server(invocation->database, findings);
    if (!schema_check(invocation->database, &error)) {
        findings_add(findings, "schema", VERDICT_FAULT, NULL, "%s", error->message);
        return;
    }
    findings_add(findings, "schema", VERDICT_OK, NULL, "Up to date");
    check_outbox(invocation->database, findings);
}

/* Returns 0 or an errno. A folder that is missing will do if it can be made. */
static int try_writing(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, ".doctor-XXXXXX", NULL);
    int fd = g_mkstemp_full(path, O_WRONLY | O_CLOEXEC, 0600);
    if (fd < 0) {
        int cause = errno;
        g_autofree char *parent = g_path_get_dirname(folder);
        return cause == ENOENT && !g_str_equal(parent, folder) ? try_writing(parent) : cause;
    }
    int cause = write(fd, "", 1) == 1 ? 0 : errno;
    (void)g_unlink(path);
    close(fd);
    return cause;
}

static void check_store(const char *store, json_t *findings)
{
    static const char *const parts[] = {"", "files", "spool"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        g_autofree char *folder = g_build_filename(store, parts[i], NULL);
        int cause = try_writing(folder);
        if (cause != 0) {
            findings_add(findings, "store", VERDICT_FAULT,
                         "Make it a folder with free space that the daemon's user owns, and run doctor as that user.",
                         "%s cannot write to %s: %s", g_get_user_name(), folder, g_strerror(cause));
            return;
        }
    }
    findings_add(findings, "store", VERDICT_OK, NULL, "%s can write to %s", g_get_user_name(), store);
}

static void check_fetch(const FetchPolicy *policy, json_t *findings)
{
    if (!(policy->roots && *policy->roots) && !(policy->hosts && *policy->hosts))
        findings_add(findings, "fetch", VERDICT_WARNING,
                     "List folders under fetch.roots, or servers under fetch.hosts.", "No ticket may name any file");
    for (char **root = policy->roots; root && *root; root++) {
        g_autofree char *inside = g_build_filename(*root, ".", NULL);
        if (g_access(inside, R_OK | X_OK) == 0) {
            findings_add(findings, "fetch", VERDICT_OK, NULL, "%s can read %s", g_get_user_name(), *root);
            continue;
        }
        const char *cause = g_strerror(errno);
        findings_add(findings, "fetch", VERDICT_FAULT,
                     "Make it a folder that the daemon's user can read, or take it out of fetch.roots.",
                     "%s cannot read %s: %s", g_get_user_name(), *root, cause);
    }
}

static ExitStatus examine(Invocation *invocation, TopicWishes wishes, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    if (!command_load_settings(invocation, &error)) {
        findings_add(findings, "settings", VERDICT_FAULT, NULL, "%s", error->message);
        return EXIT_USAGE;
    }
    const Settings *settings = invocation->settings;
    findings_add(findings, "settings", VERDICT_OK, NULL, "%s",
                 settings->path ? settings->path : "There is no file, so the defaults hold");
    check_database(invocation, findings);
    doctor_check_kafka(&settings->kafka, wishes, findings);
    check_store(settings->pipeline.store, findings);
    check_fetch(&settings->pipeline.fetch, findings);
    return findings_count_faults(findings) ? EXIT_FAILED : EXIT_OK;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    TopicWishes wishes = {.partitions = DEFAULT_PARTITIONS};
    const GOptionEntry entries[] = {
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
    ExitStatus status = examine(invocation, wishes, findings);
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
    .run = run,
};
