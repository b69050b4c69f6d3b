#include "catalogue/store/stored_file.h"

#include "base/digest.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIECE = 256 * 1024,
};

struct StoreReader {
    char *path;
    int fd;
    gint64 size;
    gint64 done;
    Digest *digest; /* NULL once it has been found right */
};

char *store_path(const char *store, const char *sha256)
{
    return g_strdup_printf("%s/files/%.2s/%s", store, sha256, sha256);
}

bool store_is_hash(const char *name)
{
    return strspn(name, "0123456789abcdef") == sizeof(Sha256) - 1;
}

bool store_has(const char *store, const char *sha256)
{
    g_autofree char *path = store_path(store, sha256);
    return access(path, F_OK) == 0;
}

StoreReader *store_reader_open(const char *store, const char *sha256, GError **error)
{
    if (!store_is_hash(sha256) || sha256[sizeof(Sha256) - 1]) {
        error_set(error, ERROR_USAGE, "\"%s\" is no SHA-256, which has 64 hexadecimal digits", sha256);
        return NULL;
    }
    g_autoptr(StoreReader) reader = g_new(StoreReader, 1);
    *reader = (StoreReader){store_path(store, sha256), .digest = digest_new()};
    reader->fd = open(reader->path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (reader->fd >= 0 && fstat(reader->fd, &status) == 0) {
        reader->size = status.st_size;
        return g_steal_pointer(&reader);
    }
    if (errno == ENOENT)
        error_set(error, ERROR_NOT_FOUND, "The store at %s has no file %s", store, sha256);
    else
        error_set_disk(error, "Cannot read %s", reader->path);
    return NULL;
}

void store_reader_free(StoreReader *reader)
{
    if (!reader)
        return;
    if (reader->fd >= 0)
        close(reader->fd);
    g_clear_pointer(&reader->digest, digest_free);
    g_free(reader->path);
    g_free(reader);
}

gint64 store_reader_size(const StoreReader *reader)
{
    return reader->size;
}

int store_reader_descriptor(const StoreReader *reader)
{
    return reader->fd;
}

gssize store_reader_read(StoreReader *reader, char *buffer, size_t size, GError **error)
{
    if (!reader->digest)
        return 0;
    gssize count = pread(reader->fd, buffer, (size_t)MIN((gint64)size, reader->size - reader->done), reader->done);
    if (count < 0) {
        error_set_disk(error, "Cannot read %s", reader->path);
        return -1;
    }
    digest_update(reader->digest, buffer, (size_t)count);
    reader->done += count;
    if (count > 0 && reader->done < reader->size)
        return count;
    if (!g_str_has_suffix(reader->path, digest_finish(reader->digest).hex)) {
        error_set(error, ERROR_DISK,
                  "%s is damaged: its SHA-256 is not its name. Have the file sent again, or restore it from a backup",
                  reader->path);
        return -1;
    }
    g_clear_pointer(&reader->digest, digest_free);
    return count;
}

bool store_reader_pass_on(StoreReader *reader, Sink *sink, GError **error)
{
    g_autofree char *piece = g_malloc(PIECE);
    for (gssize size = 0; (size = store_reader_read(reader, piece, PIECE, error)) != 0;)
        if (size < 0 || (sink && !sink->write(sink, piece, (size_t)size, error)))
            return false;
    return true;
}

bool store_read(const char *store, const char *sha256, Sink *sink, GError **error)
{
    g_autoptr(StoreReader) reader = store_reader_open(store, sha256, error);
    return reader && store_reader_pass_on(reader, sink, error);
}
