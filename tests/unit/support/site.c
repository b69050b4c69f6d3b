#include "site.h"

#include "catalogue/description/record_functions.h"
#include "catalogue/terms/terms.h"
#include "database/migrations.h"
#include "testing.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_SKIPPED = 77,
    IDLE_SECONDS = 600,
};

void site_require_services(void)
{
    if (g_getenv("ACCESSION_SERVICES"))
        return;
    puts("Skipped: it needs PostgreSQL. Set ACCESSION_SERVICES, or use scripts/test.");
    exit(EXIT_SKIPPED);
}

static char *server_url(void)
{
    g_autofree char *path = g_build_filename(g_getenv("ACCESSION_SERVICES"), "env", NULL);
    g_autofree char *text = NULL;
    assert_true(g_file_get_contents(path, &text, NULL, NULL));
    const char *url = strstr(text, "DATABASE_URL=") + strlen("DATABASE_URL=");
    return g_strndup(url, strcspn(url, "\n"));
}

static void on_server(const char *command, const char *name, const char *rest)
{
    g_autofree char *url = server_url();
    g_autofree char *sql = g_strjoin(" ", command, name, rest, NULL);
    g_autoptr(Database) server = database_connect(url, ACCESS_WRITE, IDLE_SECONDS, NULL);
    assert_non_null(server);
    assert_true(database_script(server, sql, NULL));
}

int site_set_up(void **state)
{
    Site *site = *state = g_new(Site, 1);
    g_autofree char *url = server_url();
    site->name = g_strdup_printf("unit_%08x%08x", g_random_int(), g_random_int());
    site->url = g_strdup_printf("%.*s/%s", (int)(strrchr(url, '/') - url), url, site->name);
    site->folder = g_dir_make_tmp("accession-unit.XXXXXX", NULL);
    on_server("CREATE DATABASE", site->name, "TEMPLATE template0");
    site->database = database_connect(site->url, ACCESS_WRITE, IDLE_SECONDS, NULL);

    g_autoptr(GPtrArray) applied = g_ptr_array_new();
    assert_true(migrations_apply(site->database, terms_install, applied, NULL));
    assert_true(record_functions_install(site->database, NULL));
    site_load(site, "terms", "vocabulary", "id,label\norganization:1,Harbour Board\ntheme:1,Seas\ntheme:2,Ships\n",
              "{}");
    return 0;
}

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *file, G_GNUC_UNUSED int kind,
                        G_GNUC_UNUSED struct FTW *walk)
{
    return remove(path);
}

int site_tear_down(void **state)
{
    Site *site = *state;
    database_free(site->database);
    on_server("DROP DATABASE", site->name, "WITH (FORCE)");
    int result = nftw(site->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    g_free(site->name);
    g_free(site->url);
    g_free(site->folder);
    g_free(site);
    return result;
}

void site_load(const Site *site, const char *id, const char *type, const char *text, const char *options)
{
    g_autofree char *path = g_build_filename(site->folder, "input", NULL);
    g_autofree char *url = g_filename_to_uri(path, NULL, NULL);
    g_autofree char *store = g_build_filename(site->folder, "store", NULL);
    assert_true(!text || g_file_set_contents(path, text, -1, NULL));
    g_autoptr(json_t) ticket =
        json_pack("{ss ss ss so so*}", "id", id, "type", type, "user", "desk@example.org", "options",
                  json_loads(options, 0, NULL), "files", text ? json_pack("[s]", url) : NULL);
    g_autofree char *line = json_to_line(ticket);

    PipelineSettings settings = {.store = store, .limits = limits_default()};
    g_autoptr(GError) error = NULL;
    g_autoptr(Outcome) outcome =
        pipeline_run(&(Pipeline){&settings, site->database}, &(Message){line, strlen(line), .trusted = true}, &error);
    if (!outcome || outcome->status != STATUS_COMPLETED)
        fail_msg("%s", outcome ? json_to_line(outcome->event) : error->message);
}

void assert_sql(const Site *site, const char *sql, const char *expected)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Rows) rows = database_query(site->database, sql, NO_PARAMETERS, &error);
    const char *found = rows ? rows_text(rows, 0, 0) : error->message;
    assert_string_equal(found ? found : "(null)", expected);
}
