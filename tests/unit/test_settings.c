#include "settings/table.h"
#include "settings/value.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#include <unistd.h>

/* Reads `yaml` as a settings file; as a reload of `current`, unless that is NULL. */
static Settings *load(const char *yaml, Settings *current, GPtrArray *ignored, GError **error)
{
    g_autofree char *path = NULL;
    close(g_file_open_tmp(NULL, &path, NULL));
    assert_true(g_file_set_contents_full(path, yaml, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    if (current) {
        g_free(current->path);
        current->path = g_strdup(path);
    }
    Settings *settings = current ? settings_reload(current, ignored, error) : settings_load(path, error);
    unlink(path);
    return settings;
}

static Settings *accept_file(const char *yaml)
{
    g_autoptr(GError) error = NULL;
    Settings *settings = load(yaml, NULL, NULL, &error);
    if (error)
        fail_msg("%s", error->message);
    return settings;
}

static void expect_fault(const char *yaml, const char *fault)
{
    g_autoptr(GError) error = NULL;
    assert_null(load(yaml, NULL, NULL, &error));
    assert_true(error_is(error, ERROR_USAGE));
    if (!strstr(error->message, fault) || strstr(error->message, "s3cret"))
        fail_msg("%s", error->message);
}

static void the_shipped_file_holds_the_defaults_but_turns_every_topic_on(G_GNUC_UNUSED void **state)
{
    g_autoptr(Settings) shipped = settings_load("config/accession.yaml", NULL);
    assert_non_null(shipped);
    assert_string_equal(shipped->kafka.progress_topic, "accession.progress");
    assert_string_equal(shipped->kafka.changes_topic, "accession.changes");
    const char *const on[] = {"kafka.topics.progress", "kafka.topics.changes", NULL};
    for (const Setting *setting = settings_table; setting->name; setting++) {
        if (g_strv_contains(on, setting->name))
            continue;
        if (setting->type == SETTING_NUMBER)
            assert_int_equal(*(gint64 *)setting_field(setting, shipped), setting->number);
        else if (setting->text)
            assert_string_equal(*(char **)setting_field(setting, shipped), setting->text);
    }
    assert_null(shipped->pipeline.fetch.roots[0]);
    assert_null(shipped->pipeline.fetch.hosts[0]);
}

static void check_row(const Setting *setting, const char *row)
{
    g_auto(GStrv) cells = g_strsplit(row, "|", 5);
    const char *shown = g_strstrip(g_strdelimit(cells[2], "`", ' '));
    gint64 number = -1;
    if (setting->type == SETTING_NUMBER) {
        assert_true(setting_parse_number(setting->name, shown, &number));
        assert_int_equal(number, setting->number);
    } else if (setting->type == SETTING_FLAG) {
        assert_string_equal(shown, "false");
    } else {
        assert_string_equal(shown, setting->text && *setting->text ? setting->text : "none");
    }
    assert_string_equal(cells[3], setting->reloadable ? " reload " : " restart ");
}

static void the_manual_lists_each_setting_with_its_default_and_no_other(G_GNUC_UNUSED void **state)
{
    g_autofree char *manual = NULL;
    assert_true(g_file_get_contents("docs/reference/settings.md", &manual, NULL, NULL));
    guint count = 0;
    for (const Setting *setting = settings_table; setting->name; setting++, count++) {
        g_autofree char *start = g_strdup_printf("\n| `%s` |", setting->name);
        const char *row = strstr(manual, start);
        if (!row)
            fail_msg("docs/reference/settings.md lacks %s", setting->name);
        check_row(setting, row);
    }
    g_auto(GStrv) pieces = g_regex_split_simple("\\| (?:reload|restart) \\|", manual, 0, 0);
    assert_int_equal(g_strv_length(pieces) - 1, count);
}

static void values_of_each_type_are_read(G_GNUC_UNUSED void **state)
{
    g_autoptr(Settings) settings =
        accept_file("kafka:\n  topics: {errors: bad}\n  properties: {session.timeout.ms: 6000}\n"
                    "workers:\nmetrics: {listen: ''}\n"
                    "fetch:\n  roots: [/srv/in/, inbox]\n  hosts: '[::1]:8080'\n  credentials: {a.example: {user: u, "
                    "password: p}}\n"
                    "limits: {file_bytes: 10MB, message_bytes: 2 KiB, ticket_seconds: 5m}\n");
    g_autofree char *beside = g_build_filename(g_get_tmp_dir(), "inbox", NULL);
    const FetchPolicy *fetch = &settings->pipeline.fetch;
    assert_string_equal(settings->kafka.errors_topic, "bad");
    assert_string_equal(g_hash_table_lookup(settings->kafka.properties, "session.timeout.ms"), "6000");
    assert_int_equal(settings->workers, 4);
    assert_string_equal(settings->metrics_listen, "");
    assert_string_equal(fetch->roots[0], "/srv/in");
    assert_string_equal(fetch->roots[1], beside);
    assert_string_equal(fetch->hosts[0], "[::1]:8080");
    assert_string_equal(((FetchCredential *)fetch->credentials->pdata[0])->password, "p");
    assert_int_equal(settings->pipeline.limits.file_bytes, 10000000);
    assert_int_equal(settings->pipeline.limits.message_bytes, 2048);
    assert_int_equal(settings->pipeline.limits.ticket_seconds, 300);
}

static void the_way_a_file_was_saved_makes_no_difference(G_GNUC_UNUSED void **state)
{
    const char *const files[] = {
        "\xEF\xBB\xBFkafka:\r\n  group: thé\r\n",
        "kafka:\r  group: thé\r",
        "Kafka:\n\tGROUP:\tthé\n",
        "kafka:\n\xC2\xA0\xC2\xA0group:\xC2\xA0thé\xC2\xA0\n",
        "---\nkafka.group: thé\n---\n",
        "{\"kafka\": {\"group\": \"thé\"}}",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(Settings) settings = accept_file(files[i]);
        assert_string_equal(settings->kafka.group, "thé");
    }
}

static void a_fault_names_its_line_and_never_the_value(G_GNUC_UNUSED void **state)
{
    expect_fault("\nfetch:\n  root: [/a]", ":3: fetch.root is not a setting; did you mean fetch.roots?");
    expect_fault("brokers: a", "did you mean kafka.brokers?");
    expect_fault("workers: 1\nworkers: 2", ":2: workers is given twice");
    expect_fault("workers: 0", "from 1 to 256");
    expect_fault("limits: {file_bytes: 99999999999GB}", "must be a size");
    expect_fault("limits: {rows: 10MB}", "whole number");
    expect_fault("store: [a]", "a single value");
    expect_fault("kafka: s3cret", "key: value");
    expect_fault("database: {url: 'postgresql://u:s3cret%zz@h/d'}", "no connection string");
    expect_fault("fetch: {hosts: ['https://u:s3cret@a.example']}", "no scheme");
    expect_fault("fetch: {credentials: {a.example: {password: s3cret}}}", "either a user or a token");
    expect_fault("fetch: {credentials: {a.example: {pass: s3cret}}}", "a host takes user");
    expect_fault("metrics: {listen: localhost}", "an address and a port");
    expect_fault("kafka: {topics: {results: accession.tickets}}", "must differ");
    expect_fault("workers: 1\nstore: 'open\n", "from line 2");
    expect_fault("workers: 1\n---\nworkers: 2\n", "second YAML document");
    expect_fault("workers: 1\nstore: th\xE9\n", ":2: The settings file is not text in UTF-8");
}

static void properties_that_the_guarantees_rest_on_are_refused(G_GNUC_UNUSED void **state)
{
    expect_fault("kafka: {properties: {enable.auto.offset.store: true}}", "guarantees");
    expect_fault("kafka: {properties: {topic.request.required.acks: 0}}", "guarantees");
    expect_fault("kafka: {properties: {group.id: other}}", "set kafka.group");
}

static void secrets_come_from_the_environment_and_from_credentials(G_GNUC_UNUSED void **state)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *file = g_build_filename(folder, "password", NULL);
    assert_true(g_file_set_contents(file, "p: #${env:X}\n", -1, NULL));
    g_setenv("CREDENTIALS_DIRECTORY", folder, true);
    g_setenv("ACCESSION_TEST_USER", "me", true);
    g_autoptr(Settings) settings = accept_file("kafka.group: ${env:ACCESSION_TEST_USER}/${credential:password}/$${a}");
    unlink(file);
    rmdir(folder);
    assert_string_equal(settings->kafka.group, "me/p: #${env:X}/${a}");
    expect_fault("store: ${env:ACCESSION_TEST_UNSET}", "ACCESSION_TEST_UNSET, which is not set");
    expect_fault("store: ${credential:password}", "needs the credential password");
    expect_fault("store: ${s3cret", "neither");
}

static void a_reload_keeps_and_names_what_needs_a_restart(G_GNUC_UNUSED void **state)
{
    g_autoptr(Settings) before = accept_file("workers: 2\nlimits: {rows: 5}");
    g_autoptr(GPtrArray) ignored = g_ptr_array_new();
    g_autoptr(Settings) after =
        load("workers: 3\nstore: /b\nkafka: {properties: {a: b}}\nlimits: {rows: 6}", before, ignored, NULL);
    assert_int_equal(after->pipeline.limits.rows, 6);
    assert_int_equal(after->workers, 2);
    assert_string_equal(after->pipeline.store, "/var/lib/accession");
    assert_int_equal(g_hash_table_size(after->kafka.properties), 0);
    g_ptr_array_add(ignored, NULL);
    g_autofree char *names = g_strjoinv(" ", (char **)ignored->pdata);
    assert_string_equal(names, "kafka.properties workers store");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shipped_file_holds_the_defaults_but_turns_every_topic_on),
        cmocka_unit_test(the_manual_lists_each_setting_with_its_default_and_no_other),
        cmocka_unit_test(values_of_each_type_are_read),
        cmocka_unit_test(the_way_a_file_was_saved_makes_no_difference),
        cmocka_unit_test(a_fault_names_its_line_and_never_the_value),
        cmocka_unit_test(properties_that_the_guarantees_rest_on_are_refused),
        cmocka_unit_test(secrets_come_from_the_environment_and_from_credentials),
        cmocka_unit_test(a_reload_keeps_and_names_what_needs_a_restart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
