#include "cli/doctor/sandbox.h"

#include "cli/doctor/unit_file.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    GHashTable *unit;
    Finding finding; /* a fault, if the unit runs with these very settings */
    json_t *findings;
} Sandbox;

static const char *const YES[] = {"yes", "true", "on", "1", NULL};

static const char *value_of(const Sandbox *sandbox, const char *name)
{
    const GPtrArray *words = g_hash_table_lookup(sandbox->unit, name);
    return words && words->len > 0 ? words->pdata[words->len - 1] : "";
}

/* An entry may have a - or a + before it, and for a bind mount a destination and options after it. */
static bool covers(const Sandbox *sandbox, const char *name, const char *path)
{
    const GPtrArray *words = g_hash_table_lookup(sandbox->unit, name);
    for (guint i = 0; words && i < words->len; i++) {
        const char *word = words->pdata[i];
        g_auto(GStrv) parts = g_strsplit(word + strspn(word, "-+"), ":", 3);
        if (!parts[0])
            continue;
        g_autofree char *folder = g_canonicalize_filename(parts[1] ? parts[1] : parts[0], "/var/lib");
        if (path_is_under(path, folder))
            return true;
    }
    return false;
}

/* The line of a drop-in that would bring the path into view, or NULL if it is in view. */
static char *find_unveiling(const Sandbox *sandbox, const char *path, bool written)
{
    bool bound = covers(sandbox, "BindPaths", path) || covers(sandbox, "BindReadOnlyPaths", path);
    bool at_home = path_is_under(path, "/home") || path_is_under(path, "/root") || path_is_under(path, "/run/user");
    const char *homes = value_of(sandbox, "ProtectHome");
    if (at_home && (g_strv_contains(YES, homes) || (g_str_equal(homes, "tmpfs") && !bound)))
        return g_strdup("ProtectHome=read-only");
    bool temporary = path_is_under(path, "/tmp") || path_is_under(path, "/var/tmp");
    if (temporary && g_strv_contains(YES, value_of(sandbox, "PrivateTmp")) && !bound)
        return g_strconcat(written ? "BindPaths=" : "BindReadOnlyPaths=", path, NULL);
    return covers(sandbox, "InaccessiblePaths", path) ? g_strdup("InaccessiblePaths=") : NULL;
}

static bool is_writable(const Sandbox *sandbox, const char *path)
{
    return !g_str_equal(value_of(sandbox, "ProtectSystem"), "strict") || covers(sandbox, "StateDirectory", path) ||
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
    g_autoptr(GHashTable) unit = unit_file_read("accession.service");
    if (!unit || !settings->path)
        return;
    g_autofree char *file = g_canonicalize_filename(settings->path, NULL);
    GPtrArray *command = g_hash_table_lookup(unit, "ExecStart");
    bool in_use = command && g_ptr_array_find_with_equal_func(command, file, g_str_equal, NULL);
    Sandbox sandbox = {unit, in_use ? FINDING_FAULT : FINDING_WARNING, findings};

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
