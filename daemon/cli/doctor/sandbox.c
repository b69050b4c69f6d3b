#include "cli/doctor/sandbox.h"

#include <stdlib.h>
#include <string.h>

#define STATES "/var/lib/"

typedef struct {
    const char *unit; /* as systemd describes it: a line for each setting, with a colon after its name */
    Finding finding;  /* a fault, if the unit runs with these very settings */
    json_t *findings;
} Sandbox;

/* NULL if systemd or the unit is not installed. It needs no running systemd, and reads the drop-ins too. */
static char *describe_unit(void)
{
    const char *command[] = {"systemd-analyze", "verify", "--man=no", "accession.service", NULL};
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "SYSTEMD_LOG_LEVEL", "debug", true);
    g_autofree char *description = NULL;
    g_spawn_sync("/", (char **)command, environment, G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL,
                 &description, NULL, NULL, NULL);
    return description && strstr(description, "Load State: loaded") ? g_steal_pointer(&description) : NULL;
}

/* Whether a setting has this word. That may have a - or a + before it, or be the destination of a bind mount. */
static bool has(const Sandbox *sandbox, const char *setting, const char *word)
{
    g_autofree char *escaped = g_regex_escape_string(word, -1);
    g_autofree char *line = g_strdup_printf("^\\s*%s:.*[ :=][-+]*%s/?( |:(no)?rbind|$)", setting, escaped);
    return g_regex_match_simple(line, sandbox->unit, G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

/* Whether a setting names the path, or a folder that it is in. */
static bool covers(const Sandbox *sandbox, const char *setting, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    return has(sandbox, setting, path) || (!g_str_equal(folder, path) && covers(sandbox, setting, folder));
}

/* The line of a drop-in that would bring the path into view, or NULL if it is in view. */
static char *find_unveiling(const Sandbox *sandbox, const char *path, bool written)
{
    bool bound = covers(sandbox, "BindPaths", path) || covers(sandbox, "BindReadOnlyPaths", path);
    bool at_home = path_is_under(path, "/home") || path_is_under(path, "/root") || path_is_under(path, "/run/user");
    if (at_home && (has(sandbox, "ProtectHome", "yes") || (has(sandbox, "ProtectHome", "tmpfs") && !bound)))
        return g_strdup("ProtectHome=read-only");
    bool temporary = path_is_under(path, "/tmp") || path_is_under(path, "/var/tmp");
    if (temporary && has(sandbox, "PrivateTmp", "yes") && !bound)
        return g_strconcat(written ? "BindPaths=" : "BindReadOnlyPaths=", path, NULL);
    return covers(sandbox, "InaccessiblePaths", path) ? g_strdup("InaccessiblePaths=") : NULL;
}

static bool is_writable(const Sandbox *sandbox, const char *path)
{
    return !has(sandbox, "ProtectSystem", "strict") ||
           (g_str_has_prefix(path, STATES) && covers(sandbox, "StateDirectory", path + strlen(STATES))) ||
           covers(sandbox, "ReadWritePaths", path) || covers(sandbox, "BindPaths", path);
}

static void check_path(const Sandbox *sandbox, const char *setting, const char *path, bool written)
{
    if (!path || !*path)
        return;
    g_autofree char *resolved = realpath(path, NULL);
    const char *real_path = resolved ? resolved : path;
    g_autofree char *line = find_unveiling(sandbox, path, written);
    if (!line)
        line = find_unveiling(sandbox, real_path, written);
    bool hidden = line != NULL;
    if (!hidden && written && !is_writable(sandbox, real_path))
        line = g_strconcat("ReadWritePaths=", real_path, NULL);
    if (!line)
        return;
    g_autofree char *advice = g_strdup_printf("Add %s under [Service] with `systemctl edit accession`.", line);
    findings_add(sandbox->findings, "sandbox", sandbox->finding, advice, "accession.service cannot %s %s (%s)",
                 hidden ? "see" : "write to", path, setting);
}

void doctor_check_sandbox(const Settings *settings, json_t *findings)
{
    g_autofree char *unit = settings->path ? describe_unit() : NULL;
    if (!unit)
        return;
    g_autofree char *file = g_canonicalize_filename(settings->path, NULL);
    Sandbox sandbox = {unit, FINDING_WARNING, findings};
    if (has(&sandbox, "Command Line(?=.* serve )", file))
        sandbox.finding = FINDING_FAULT;

    const PipelineSettings *pipeline = &settings->pipeline;
    check_path(&sandbox, "store", pipeline->store, true);
    for (char **root = pipeline->fetch.roots; *root; root++)
        check_path(&sandbox, "fetch.roots", *root, false);
    for (guint i = 0; i < pipeline->fetch.credentials->len; i++) {
        const FetchCredential *credential = pipeline->fetch.credentials->pdata[i];
        check_path(&sandbox, "fetch.credentials", credential->ssh_key, false);
    }
    check_path(&sandbox, "fetch.ca_file", pipeline->fetch.ca_file, false);
    check_path(&sandbox, "fetch.known_hosts", pipeline->fetch.known_hosts, false);
    check_path(&sandbox, "metadata.marc_schema", pipeline->loaders.marc_schema, false);
    check_path(&sandbox, "metadata.dc_schema", pipeline->loaders.dc_schema, false);
}
