#include "catalogue/store/file_store.h"

#include "catalogue/store/owner.h"
#include "catalogue/store/stored_file.h"
#include "database/locks.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define UNFINISHED "unfinished-"

enum {
    LOCK_NAP_MS = 50,
    PIECE = 1024 * 1024,
    SYNC_EVERY = 64 * PIECE,
};

typedef struct {
    Database *database;
    gint64 last_heard; /* by the server, which ends a transaction that idles */
    GHashTable *touched_folders;
    const Progress *progress;
    gint64 done; /* bytes, like the next */
    gint64 total;
} Putting;

static bool keep_transaction_alive(Putting *putting, GError **error)
{
    if (g_get_monotonic_time() < putting->last_heard + G_USEC_PER_SEC / 2)
        return true;
    putting->last_heard = g_get_monotonic_time();
    return database_execute(putting->database, "SELECT", NO_PARAMETERS, error);
}

static bool write_source(Putting *putting, const StoreSource *source, int fd, const char *folder, GError **error)
{
    g_autofree char *buffer = g_malloc((size_t)MIN(PIECE, source->size + 1));
    for (gint64 done = 0; done < source->size;) {
        ssize_t size = pread(source->fd, buffer, (size_t)MIN(PIECE, source->size - done), source->offset + done);
        size = size > 0 ? write(fd, buffer, (size_t)size) : -1;
        done += size;
        if (size < 0 || (done % SYNC_EVERY == 0 && fdatasync(fd) != 0))
            return error_set_disk(error, "Cannot write to the store at %s", folder);
        progress_report(putting->progress, PROGRESS_STORING, (size_t)(putting->done + done), (size_t)putting->total);
        if (!keep_transaction_alive(putting, error))
            return false;
    }
    return fsync(fd) == 0 || error_set_disk(error, "Cannot write to the store at %s", folder);
}

/* Whether the store has the source's bytes, unharmed. */
static bool find_whole(Putting *putting, const char *store, const StoreSource *source, bool *is_whole, GError **error)
{
    g_autoptr(StoreReader) reader = store_reader_open(store, source->sha256.hex, NULL);
    gssize size = reader && store_reader_size(reader) == source->size ? 1 : -1;
    g_autofree char *piece = size > 0 ? g_malloc((size_t)MIN(PIECE, source->size + 1)) : NULL;
    for (gint64 done = 0; size > 0; done += size) {
        progress_report(putting->progress, PROGRESS_STORING, (size_t)(putting->done + done), (size_t)putting->total);
        if (!keep_transaction_alive(putting, error))
            return false;
        size = store_reader_read(reader, piece, PIECE, NULL);
    }
    *is_whole = size == 0;
    return true;
}

static bool put_one(Putting *putting, const char *store, StoreSource *source, GError **error)
{
    g_autofree char *path = store_path(store, source->sha256.hex);
    char *folder = g_path_get_dirname(path);
    g_hash_table_add(putting->touched_folders, folder);
    bool is_whole = false;
    if (!find_whole(putting, store, source, &is_whole, error))
        return false;
    if (is_whole) {
        (void)utimensat(AT_FDCWD, path, NULL, 0);
        return true;
    }
    source->replaces_damaged = store_has(store, source->sha256.hex);

    g_autofree char *unfinished = g_build_filename(folder, UNFINISHED "XXXXXX", NULL);
    int fd = g_mkdir_with_parents(folder, 0755) == 0 ? g_mkstemp_full(unfinished, O_WRONLY | O_CLOEXEC, 0644) : -1;
    if (fd < 0)
        return error_set_disk(error, "Cannot write to the store at %s", folder);
    bool stored = write_source(putting, source, fd, folder, error) &&
                  (rename(unfinished, path) == 0 || error_set_disk(error, "Cannot write to the store at %s", folder));
    close(fd);
    if (!stored)
        unlink(unfinished);
    return stored;
}

static bool sync_folder(const char *folder, GError **error)
{
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced = (fd >= 0 && fsync(fd) == 0) || error_set_disk(error, "Cannot sync the store at %s", folder);
    if (fd >= 0)
        close(fd);
    return synced;
}

bool store_put(Database *database, const char *store, StoreSource *sources, size_t count, const Progress *progress,
               GError **error)
{
    g_assert(!database_has_state(database, PQTRANS_IDLE));
    if (!database_execute(database, "SELECT pg_advisory_xact_lock_shared" LOCK_OF_STORE, NO_PARAMETERS, error))
        return false;
    g_autoptr(GHashTable) folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Putting putting = {database, g_get_monotonic_time(), folders, progress};
    for (size_t i = 0; i < count; i++)
        putting.total += sources[i].size;
    for (size_t i = 0; i < count; i++) {
        if (!put_one(&putting, store, &sources[i], error) || !keep_transaction_alive(&putting, error))
            return false;
        putting.done += sources[i].size;
    }

    g_hash_table_add(folders, g_strdup(store));
    g_hash_table_add(folders, g_build_filename(store, "files", NULL));
    g_autofree const char **paths = (const char **)g_hash_table_get_keys_as_array(folders, NULL);
    for (const char **path = paths; *path; path++)
        if (!sync_folder(*path, error) || !keep_transaction_alive(&putting, error))
            return false;
    return true;
}

bool store_is_empty(const char *store)
{
    for (unsigned prefix = 0; prefix <= G_MAXUINT8; prefix++) {
        g_autofree char *folder = g_strdup_printf("%s/files/%02x", store, prefix);
        g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
        for (const char *name = NULL; entries && (name = g_dir_read_name(entries));)
            if (store_is_hash(name))
                return false;
    }
    return true;
}

/* Adds the store's own files in `folder` that are older than `before`: their paths, by name. */
static bool list_old_files(const char *folder, gint64 before, GHashTable *old, GError **error)
{
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    if (!entries)
        return errno == ENOENT || error_set_disk(error, "Cannot read the store at %s", folder);
    for (const char *name = g_dir_read_name(entries); name; name = g_dir_read_name(entries)) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        bool is_ours = g_str_has_prefix(name, UNFINISHED) || store_is_hash(name);
        struct stat file;
        if (is_ours && lstat(path, &file) == 0 && S_ISREG(file.st_mode) && file.st_mtime <= before)
            g_hash_table_insert(old, g_strdup(name), g_steal_pointer(&path));
    }
    return true;
}

static bool spare(const Rows *row, void *unused)
{
    g_hash_table_remove(unused, rows_text(row, 0, 0));
    return true;
}

static bool remove_files(Database *database, GHashTable *unused, bool dry_run, Collected *collected, GError **error)
{
    g_autoptr(GList) paths = g_hash_table_get_values(unused);
    for (const GList *path = paths; path; path = path->next) {
        struct stat file;
        if (lstat(path->data, &file) != 0)
            continue;
        /* An empty query proves that the connection, and so the lock on the store, is still held before each unlink. */
        if (!database_execute(database, "SELECT", NO_PARAMETERS, error))
            return false;
        if (!dry_run && unlink(path->data) != 0)
            return error_set_disk(error, "Cannot remove %s", (const char *)path->data);
        collected->files++;
        collected->bytes += file.st_size;
    }
    return true;
}

/* The paths, by name, of the files from `before` or earlier that nothing refers to. */
static GHashTable *list_unused(Database *database, const char *store, gint64 before, GError **error)
{
    g_autoptr(GHashTable) unused = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (unsigned prefix = 0; prefix <= G_MAXUINT8; prefix++) {
        g_autofree char *folder = g_strdup_printf("%s/files/%02x", store, prefix);
        if (!list_old_files(folder, before, unused, error))
            return NULL;
    }
    return database_each(database, SQL(files_in_use), NO_PARAMETERS, spare, unused, error) ? g_steal_pointer(&unused)
                                                                                           : NULL;
}

bool store_newest_unused(Database *database, const char *store, gint64 *time, GError **error)
{
    g_autoptr(GHashTable) unused = list_unused(database, store, G_MAXINT64, error);
    g_autoptr(GList) paths = unused ? g_hash_table_get_values(unused) : NULL;
    *time = 0;
    for (const GList *path = paths; path; path = path->next) {
        struct stat file;
        if (lstat(path->data, &file) == 0)
            *time = MAX(*time, file.st_mtime);
    }
    return unused != NULL;
}

/* Begins a transaction with the store's exclusive lock. It polls for the lock, since a queued request would make every
 * new load with a file wait until the slowest running load ends. */
static bool begin_with_store_alone(Database *database, GError **error)
{
    for (;; g_usleep(LOCK_NAP_MS * G_TIME_SPAN_MILLISECOND)) {
        database_queue(database, "BEGIN", NO_PARAMETERS);
        g_autoptr(Rows) taken =
            database_query(database, "SELECT pg_try_advisory_xact_lock" LOCK_OF_STORE, NO_PARAMETERS, error);
        if (!taken || rows_flag(taken, 0, 0))
            return taken != NULL;
        database_rollback(database);
    }
}

bool store_collect(Database *database, const char *store, gint64 grace_seconds, bool dry_run, Collected *collected,
                   GError **error)
{
    if (!store_claim(database, store, NULL, CLAIM_THOROUGHLY, error) ||
        (!dry_run && !store_purge(database, store, error)))
        return false;
    /* A first look without the lock, so that loads wait only if there is something to remove. */
    g_autoptr(GHashTable) unused =
        list_unused(database, store, g_get_real_time() / G_USEC_PER_SEC - grace_seconds, error);
    if (!unused || g_hash_table_size(unused) == 0)
        return unused != NULL;
    if (!store_check_collector(database, store, error))
        return false;
    bool done = begin_with_store_alone(database, error) &&
                database_each(database, SQL(files_in_use), NO_PARAMETERS, spare, unused, error) &&
                remove_files(database, unused, dry_run, collected, error);
    database_rollback(database);
    return done;
}

bool store_doom(Database *database, const List *hashes, size_t *count, GError **error)
{
    g_autoptr(GHashTable) unused = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (char, sha256, hashes)
        g_hash_table_add(unused, sha256);
    if (hashes->count > 0 && !database_each(database, SQL(files_in_use), NO_PARAMETERS, spare, unused, error))
        return false;
    *count = g_hash_table_size(unused);
    /* Files that are still in use are listed too, since the other record that uses one may be being erased now. */
    g_autofree char *array = database_array(hashes);
    return database_execute(database, "INSERT INTO erased_file SELECT unnest($1::text[]) ON CONFLICT DO NOTHING",
                            PARAMETERS(array), error);
}

static bool purge_listed(Database *database, const char *store, GError **error)
{
    g_autoptr(Rows) listed = database_query(database, "DELETE FROM erased_file RETURNING sha256", NO_PARAMETERS, error);
    g_autoptr(GHashTable) unused = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (int row = 0; listed && row < rows_count(listed); row++)
        g_hash_table_insert(unused, g_strdup(rows_text(listed, row, 0)), store_path(store, rows_text(listed, row, 0)));
    if (!listed || !database_each(database, SQL(files_in_use), NO_PARAMETERS, spare, unused, error))
        return false;
    if (g_hash_table_size(unused) == 0)
        return true;
    if (!store_check_collector(database, store, error) ||
        !remove_files(database, unused, false, &(Collected){0}, error))
        return false;
    /* The commit deletes the rows of erased_file, so the folders are synced first. Otherwise a power cut could bring
     * back a file that nothing lists for removal. */
    g_autoptr(GHashTable) folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GList) paths = g_hash_table_get_values(unused);
    for (const GList *path = paths; path; path = path->next) {
        char *folder = g_path_get_dirname(path->data);
        if (g_hash_table_add(folders, folder) && access(folder, F_OK) == 0 && !sync_folder(folder, error))
            return false;
    }
    return true;
}

bool store_purge(Database *database, const char *store, GError **error)
{
    g_autoptr(Rows) any = database_query(database, "SELECT FROM erased_file LIMIT 1", NO_PARAMETERS, error);
    if (!any || rows_count(any) == 0)
        return any != NULL;
    bool done = begin_with_store_alone(database, error) && purge_listed(database, store, error) &&
                database_commit(database, error);
    database_rollback(database);
    return done;
}
