#include "intake/spool.h"

#include "base/arena.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    KEPT_IN_MEMORY = 1024 * 1024,
    MEASURED_EVERY = 4 * 1024 * 1024,
    LARGEST_RESERVE = 256 * 1024 * 1024,
    RESERVED_SHARE = 20,
};

struct Spool {
    Arena *arena;
    const char *folder;
    int fd;
    bool on_disk;
    gint64 start; /* of the unfinished file */
    gint64 end;
    gint64 uncounted;
    gint64 measure_at; /* the end beyond which the free space is looked at again */
    Digest *digest;    /* of the unfinished file */
    List lanes;
    const Deadline *deadline;
    const char *encoding;
};

Spool *spool_new(const char *folder)
{
    Spool *spool = g_new0(Spool, 1);
    spool->arena = arena_new();
    spool->folder = arena_strdup(spool->arena, folder ? folder : g_get_tmp_dir());
    spool->fd = -1;
    return spool;
}

void spool_free(Spool *spool)
{
    if (!spool)
        return;
    LIST_EACH (Spool, lane, &spool->lanes)
        spool_free(lane);
    if (spool->fd >= 0)
        close(spool->fd);
    digest_free(spool->digest);
    arena_free(spool->arena);
    g_free(spool);
}

void spool_set_deadline(Spool *spool, const Deadline *deadline)
{
    spool->deadline = deadline;
}

void spool_set_encoding(Spool *spool, const char *encoding)
{
    spool->encoding = encoding;
}

static int open_unnamed_file(const char *folder)
{
    if (g_mkdir_with_parents(folder, 0750) < 0)
        return -1;
    int fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (fd >= 0)
        return fd;
    /* NFS has no O_TMPFILE. */
    g_autofree char *path = g_build_filename(folder, "spool-XXXXXX", NULL);
    fd = mkostemp(path, O_CLOEXEC);
    if (fd >= 0)
        unlink(path);
    return fd;
}

static bool write_at(int fd, const char *bytes, size_t size, gint64 offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = pwrite(fd, bytes + done, size - done, offset + (off_t)done);
        if (count < 0 && errno != EINTR)
            return false;
        done += (size_t)MAX(count, 0);
    }
    return true;
}

/* The descriptor keeps its number, which the Inputs hold. */
static bool move_to_disk(Spool *spool)
{
    int fd = open_unnamed_file(spool->folder);
    if (fd < 0)
        return false;
    if (spool->fd < 0) {
        spool->fd = fd;
        spool->on_disk = true;
        return true;
    }
    size_t size = (size_t)spool->end;
    g_autofree char *bytes = g_malloc(size);
    spool->on_disk = pread(spool->fd, bytes, size, 0) == spool->end && write_at(fd, bytes, size, 0) &&
                     dup3(fd, spool->fd, O_CLOEXEC) >= 0;
    close(fd);
    return spool->on_disk;
}

static bool make_room(Spool *spool, size_t size)
{
    if (spool->on_disk)
        return true;
    if (spool->fd < 0)
        spool->fd = memfd_create("spool", MFD_CLOEXEC);
    return (spool->fd >= 0 && (size_t)spool->end + size <= KEPT_IN_MEMORY) || move_to_disk(spool);
}

DiskSpace spool_disk_space(const char *folder)
{
    struct statvfs disk;
    if (statvfs(folder, &disk) != 0 || disk.f_blocks == 0)
        return (DiskSpace){.free = G_MAXUINT64};
    return (DiskSpace){disk.f_bavail * disk.f_frsize,
                       MIN(disk.f_blocks * disk.f_frsize / RESERVED_SHARE, LARGEST_RESERVE)};
}

bool spool_check_space(const char *folder, GError **error)
{
    DiskSpace space = spool_disk_space(folder);
    if (space.free >= space.reserve)
        return true;
    g_autofree char *left = g_format_size(space.free);
    return error_set(error, ERROR_AWAY, "The disk of %s is full, with %s left. Make room on it", folder, left);
}

/* A disk that was full before this spool came is an outage. One that this spool fills is too small for the ticket. */
static bool keep_reserve(Spool *spool, size_t size, GError **error)
{
    gint64 end = spool->end + (gint64)size;
    if (end <= MAX(spool->measure_at, KEPT_IN_MEMORY))
        return true;
    spool->measure_at = end + MEASURED_EVERY;
    if (!spool->on_disk) {
        g_autofree char *parent = g_path_get_dirname(spool->folder);
        return spool_check_space(g_file_test(spool->folder, G_FILE_TEST_EXISTS) ? spool->folder : parent, error);
    }
    DiskSpace space = spool_disk_space(spool->folder);
    errno = ENOSPC;
    return space.free >= space.reserve ||
           error_set_disk(error, "The ticket's files do not fit into the spool in %s", spool->folder);
}

bool spool_write(Spool *spool, const void *bytes, size_t size, GError **error)
{
    if (!keep_reserve(spool, size, error))
        return false;
    if (!make_room(spool, size) || !write_at(spool->fd, bytes, size, spool->end))
        return error_set_disk(error, "Cannot write to the spool in %s", spool->folder);
    if (!spool->digest)
        spool->digest = digest_new();
    digest_update(spool->digest, bytes, size);
    spool->end += (gint64)size;
    return true;
}

const Input *spool_finish(Spool *spool, const char *name, const char *origin)
{
    g_autoptr(Digest) digest = spool->digest ? g_steal_pointer(&spool->digest) : digest_new();
    Input *input = ARENA_NEW(spool->arena, Input);
    *input = (Input){
        .path = arena_strdup(spool->arena, name),
        .origin = arena_strdup(spool->arena, origin),
        .sha256 = digest_finish(digest),
        .size = spool->end - spool->start,
        .fd = spool->fd,
        .offset = spool->start,
        .deadline = spool->deadline,
        .encoding = spool->encoding,
    };
    input->name = input->path;
    spool->start = spool->end;
    return input;
}

void spool_discard(Spool *spool)
{
    g_clear_pointer(&spool->digest, digest_free);
    spool->end = spool->start;
}

const Input *spool_add_bytes(Spool *spool, const char *name, const void *bytes, size_t size, GError **error)
{
    return spool_write(spool, bytes, size, error) ? spool_finish(spool, name, NULL) : NULL;
}

const Input *spool_alias(Spool *spool, const Input *input, const char *name)
{
    Input *alias = ARENA_NEW(spool->arena, Input);
    *alias = *input;
    alias->name = alias->path = arena_strdup(spool->arena, name);
    return alias;
}

const Input *spool_relabel(Spool *spool, const Input *input, const char *name)
{
    Input *alias = (Input *)spool_alias(spool, input, name);
    alias->path = input->path;
    return alias;
}

void spool_release(Spool *spool, const Input *input)
{
    /* Where the file system makes no holes, the space comes back when the ticket ends. */
    fallocate(input->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, input->offset, input->size);
    spool->uncounted += input->size;
}

void spool_set_aside(Spool *spool, const Input *input, bool aside)
{
    spool->uncounted += aside ? input->size : -input->size;
}

Spool *spool_lane(Spool *spool, guint index)
{
    while (spool->lanes.count <= index)
        list_append(spool->arena, &spool->lanes, spool_new(spool->folder));
    spool_set_deadline(spool->lanes.items[index], spool->deadline);
    spool_set_encoding(spool->lanes.items[index], spool->encoding);
    return spool->lanes.items[index];
}

gint64 spool_size(const Spool *spool)
{
    gint64 size = spool->end - spool->uncounted;
    LIST_EACH (Spool, lane, &spool->lanes)
        size += spool_size(lane);
    return size;
}

const char *spool_keep_text(Spool *spool, const char *text)
{
    return arena_strdup(spool->arena, text);
}
