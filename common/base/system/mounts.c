#include "base/system/mounts.h"

#include <errno.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    dev_t device;
    ino_t inode;
    char *mount_point;
} Sighting;

struct Mounts {
    GMutex mutex;          /* never held while a file system is asked, since a dead one does not answer */
    GHashTable *sightings; /* by folder */
    GHashTable *awaited;   /* a set of folders */
};

#define LOCK(mounts) G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(mounts)->mutex)

static void sighting_clear(Sighting *sighting)
{
    g_free(sighting->mount_point);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sighting, sighting_clear)

static void sighting_free(void *sighting)
{
    sighting_clear(sighting);
    g_free(sighting);
}

Mounts *mounts_new(void)
{
    Mounts *mounts = g_new0(Mounts, 1);
    g_mutex_init(&mounts->mutex);
    mounts->sightings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, sighting_free);
    mounts->awaited = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return mounts;
}

void mounts_free(Mounts *mounts)
{
    if (!mounts)
        return;
    g_hash_table_unref(mounts->sightings);
    g_hash_table_unref(mounts->awaited);
    g_mutex_clear(&mounts->mutex);
    g_free(mounts);
}

bool path_is_under(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    while (length > 0 && folder[length - 1] == '/')
        length--;
    return folder[0] == '/' && strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

/* Goes by devices, so that the bind mounts of a sandbox do not count. */
static char *find_mount_point(const char *real_folder, dev_t device)
{
    g_autofree char *parent = g_path_get_dirname(real_folder);
    struct stat status;
    if (g_str_equal(parent, real_folder) || stat(parent, &status) != 0 || status.st_dev != device)
        return g_strdup(real_folder);
    return find_mount_point(parent, device);
}

/* The innermost mount point that a table such as /etc/fstab has for the folder; "/" if it has none. */
static char *listed_mount_point(const char *table, const char *real_folder)
{
    char *innermost = g_strdup("/");
    FILE *file = setmntent(table, "re");
    char line[4 * PATH_MAX];
    for (struct mntent entry; file && getmntent_r(file, &entry, line, sizeof line);) {
        if (hasmntopt(&entry, "noauto") || !path_is_under(real_folder, entry.mnt_dir) ||
            path_is_under(innermost, entry.mnt_dir))
            continue;
        g_free(innermost);
        innermost = g_canonicalize_filename(entry.mnt_dir, NULL);
    }
    if (file)
        endmntent(file);
    return innermost;
}

static char *why_unmounted(const char *wanted, const char *found)
{
    bool lost = path_is_under(wanted, found) && !g_str_equal(wanted, found);
    return lost ? g_strdup_printf("%s is not mounted", wanted) : NULL;
}

static char *why_unlike_fstab(const char *real_folder)
{
    g_autofree char *wanted = listed_mount_point("/etc/fstab", real_folder);
    g_autofree char *found = listed_mount_point("/proc/self/mounts", real_folder);
    return why_unmounted(wanted, found);
}

static bool is_empty(const char *folder)
{
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    return entries && !g_dir_read_name(entries);
}

static Sighting recall(Mounts *mounts, const char *folder)
{
    if (!mounts)
        return (Sighting){0};
    LOCK(mounts);
    const Sighting *known = g_hash_table_lookup(mounts->sightings, folder);
    return known ? (Sighting){known->device, known->inode, g_strdup(known->mount_point)} : (Sighting){0};
}

static void remember(Mounts *mounts, const char *folder, const Sighting *sighting)
{
    if (!mounts)
        return;
    Sighting *copy = g_memdup2(sighting, sizeof *sighting);
    copy->mount_point = g_strdup(sighting->mount_point);
    LOCK(mounts);
    g_hash_table_insert(mounts->sightings, g_strdup(folder), copy);
}

static char *why_changed(const char *real_folder, const Sighting *before, const Sighting *now)
{
    char *why = before->mount_point ? why_unmounted(before->mount_point, now->mount_point) : NULL;
    if (why || !is_empty(real_folder))
        return why;
    if (before->mount_point && before->device == now->device && !g_str_equal(now->mount_point, real_folder))
        return g_strdup("an empty folder has taken its place");
    return why_unlike_fstab(real_folder);
}

char *mounts_why_away(Mounts *mounts, const char *folder)
{
    g_autofree char *inside = g_build_filename(folder, ".", NULL);
    struct stat status;
    if (stat(inside, &status) != 0)
        return errno == ENOTDIR ? NULL : g_strdup(g_strerror(errno));
    g_auto(Sighting) before = recall(mounts, folder);
    if (before.mount_point && before.device == status.st_dev && before.inode == status.st_ino)
        return NULL;

    g_autofree char *real_folder = realpath(folder, NULL);
    if (!real_folder)
        return g_strdup(g_strerror(errno));
    g_auto(Sighting) now = {status.st_dev, status.st_ino, find_mount_point(real_folder, status.st_dev)};
    char *why = why_changed(real_folder, &before, &now);
    if (!why)
        remember(mounts, folder, &now);
    return why;
}

char *mounts_find_away(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        g_autofree char *why = S_ISDIR(status.st_mode) && is_empty(path) ? mounts_why_away(NULL, path) : NULL;
        return why ? g_strdup(path) : NULL;
    }
    int cause = errno;
    if (cause == ESTALE || cause == ENOTCONN || cause == EHOSTDOWN || cause == ENODEV)
        return g_strdup(path);
    g_autofree char *parent = g_path_get_dirname(path);
    return cause == ENOENT && !g_str_equal(parent, path) ? mounts_find_away(parent) : NULL;
}

void mounts_await(Mounts *mounts, const char *folder)
{
    if (!mounts)
        return;
    LOCK(mounts);
    g_hash_table_add(mounts->awaited, g_strdup(folder));
}

static char *any_awaited(Mounts *mounts)
{
    LOCK(mounts);
    GHashTableIter each;
    void *folder = NULL;
    g_hash_table_iter_init(&each, mounts->awaited);
    return g_hash_table_iter_next(&each, &folder, NULL) ? g_strdup(folder) : NULL;
}

char *mounts_awaited(Mounts *mounts)
{
    for (;;) {
        g_autofree char *folder = any_awaited(mounts);
        g_autofree char *why = folder ? mounts_why_away(mounts, folder) : NULL;
        if (!folder || why)
            return g_steal_pointer(&folder);
        LOCK(mounts);
        g_hash_table_remove(mounts->awaited, folder);
    }
}

void mounts_forget(Mounts *mounts)
{
    LOCK(mounts);
    g_hash_table_remove_all(mounts->sightings);
    g_hash_table_remove_all(mounts->awaited);
}
