#include "http/api/checked_files.h"

#include <stdint.h>
#include <sys/stat.h>

enum {
    SMALLEST_KEPT = 1024 * 1024,
    KEPT_SECONDS = 60,
};

struct CheckedFiles {
    GMutex mutex;
    GHashTable *versions; /* a set of texts, each a file as it was last written */
    gint64 forget_at;
};

CheckedFiles *checked_files_new(void)
{
    CheckedFiles *files = g_new0(CheckedFiles, 1);
    g_mutex_init(&files->mutex);
    files->versions = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return files;
}

void checked_files_free(CheckedFiles *files)
{
    g_hash_table_unref(files->versions);
    g_mutex_clear(&files->mutex);
    g_free(files);
}

static bool is_known(CheckedFiles *files, const char *version)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&files->mutex);
    if (g_get_monotonic_time() > files->forget_at) {
        g_hash_table_remove_all(files->versions);
        files->forget_at = g_get_monotonic_time() + KEPT_SECONDS * G_TIME_SPAN_SECOND;
    }
    return g_hash_table_contains(files->versions, version);
}

bool checked_files_check(CheckedFiles *files, StoreReader *reader, GError **error)
{
    struct stat status;
    if (store_reader_size(reader) < SMALLEST_KEPT || fstat(store_reader_descriptor(reader), &status) != 0)
        return store_reader_pass_on(reader, NULL, error);
    g_autofree char *version = g_strdup_printf("%ju %ju %jd.%ld", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino,
                                               (intmax_t)status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
    if (is_known(files, version))
        return true;
    if (!store_reader_pass_on(reader, NULL, error))
        return false;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&files->mutex);
    g_hash_table_add(files->versions, g_steal_pointer(&version));
    return true;
}
