#include "cli/doctor/files.h"

#include "catalogue/store/owner.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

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

static void check_space(const char *store, json_t *findings)
{
    DiskSpace space = spool_disk_space(store);
    g_autofree char *left = g_format_size(space.free);
    if (space.free < space.reserve + GIB)
        findings_add(findings, "store", space.free < space.reserve ? FINDING_FAULT : FINDING_WARNING,
                     "Make room: a running ticket needs twice the size of its files.",
                     "The disk of the store and its spool has only %s free", left);
}

void doctor_check_store(Database *database, const char *store, json_t *findings)
{
    g_autoptr(GError) error = NULL;
    if (database && !store_claim(database, store, NULL, CLAIM_NOT, &error)) {
        findings_add(findings, "store", FINDING_FAULT, NULL, "%s", error->message);
        return;
    }
    static const char *const parts[] = {"", "files", "spool"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        g_autofree char *folder = g_build_filename(store, parts[i], NULL);
        int cause = try_writing(folder);
        if (cause != 0) {
            findings_add(findings, "store", FINDING_FAULT,
                         "Make it a folder with free space that the daemon's user owns, and run doctor as that user.",
                         "%s cannot write to %s: %s", g_get_user_name(), folder, g_strerror(cause));
            return;
        }
    }
    findings_add(findings, "store", FINDING_OK, NULL, "%s can write to %s", g_get_user_name(), store);
    check_space(store, findings);
}

void doctor_check_fetch(const FetchPolicy *policy, json_t *findings)
{
    if (!(policy->roots && *policy->roots) && !(policy->hosts && *policy->hosts))
        findings_add(findings, "fetch", FINDING_WARNING,
                     "List folders under fetch.roots, or servers under fetch.hosts.", "No ticket may name any file");
    for (char **root = policy->roots; root && *root; root++) {
        g_autofree char *inside = g_build_filename(*root, ".", NULL);
        g_autofree char *cause =
            g_access(inside, R_OK | X_OK) == 0 ? mounts_why_away(NULL, *root) : g_strdup(g_strerror(errno));
        if (!cause) {
            findings_add(findings, "fetch", FINDING_OK, NULL, "%s can read %s", g_get_user_name(), *root);
            continue;
        }
        findings_add(findings, "fetch", FINDING_FAULT,
                     "Make it a folder that the daemon's user can read, or take it out of fetch.roots.",
                     "%s cannot read %s: %s", g_get_user_name(), *root, cause);
    }
}
