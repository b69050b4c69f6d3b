#include "base/system/spill.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum {
    KEPT_IN_MEMORY = 1024 * 1024,
    READ_SIZE = 64 * 1024,
};

struct Spill {
    int fd;
    bool disk_failed;
    size_t on_disk;
    GString *tail; /* the lines after those on disk; in both, a NUL ends each */
};

Spill *spill_new(void)
{
    Spill *spill = g_new0(Spill, 1);
    spill->fd = -1;
    spill->tail = g_string_new(NULL);
    return spill;
}

void spill_free(Spill *spill)
{
    if (!spill)
        return;
    if (spill->fd >= 0)
        close(spill->fd);
    g_string_free(spill->tail, true);
    g_free(spill);
}

static void move_to_disk(Spill *spill)
{
    if (spill->fd < 0)
        spill->fd = open(g_get_tmp_dir(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    GString *tail = spill->tail;
    if (spill->fd < 0 || pwrite(spill->fd, tail->str, tail->len, (off_t)spill->on_disk) != (ssize_t)tail->len) {
        spill->disk_failed = true;
        return;
    }
    spill->on_disk += tail->len;
    g_string_truncate(tail, 0);
}

static void append(Spill *spill, const char *bytes, size_t size)
{
    g_string_append_len(spill->tail, bytes, (gssize)size);
    if (spill->tail->len > KEPT_IN_MEMORY && !spill->disk_failed)
        move_to_disk(spill);
}

void spill_append(Spill *spill, const char *line)
{
    append(spill, line, strlen(line) + 1);
}

void spill_append_piece(Spill *spill, const char *piece)
{
    append(spill, piece, strlen(piece));
}

gssize spill_read(const Spill *spill, size_t position, char *buffer, size_t size)
{
    g_assert(position <= spill_end(spill));
    if (position < spill->on_disk)
        return pread(spill->fd, buffer, MIN(size, spill->on_disk - position), (off_t)position);
    size = MIN(size, spill_end(spill) - position);
    memcpy(buffer, spill->tail->str + (position - spill->on_disk), size);
    return (gssize)size;
}

size_t spill_end(const Spill *spill)
{
    return spill->on_disk + spill->tail->len;
}

void spill_truncate(Spill *spill, size_t end)
{
    spill->on_disk = MIN(spill->on_disk, end);
    g_string_truncate(spill->tail, end - spill->on_disk);
}

/* Visits the whole lines in `text` and says in *used where they end. */
static bool visit_lines(const GString *text, size_t *used, LineVisitor visit, void *data)
{
    for (*used = 0; *used < text->len;) {
        const char *line = text->str + *used;
        size_t length = strlen(line);
        if (*used + length == text->len)
            break;
        if (!visit(line, data))
            return false;
        *used += length + 1;
    }
    return true;
}

bool spill_each(const Spill *spill, LineVisitor visit, void *data)
{
    g_autoptr(GString) buffer = g_string_new(NULL);
    size_t used = 0;
    for (size_t offset = 0; offset < spill->on_disk;) {
        size_t kept = buffer->len;
        size_t wanted = MIN(READ_SIZE, spill->on_disk - offset);
        g_string_set_size(buffer, kept + wanted);
        if (pread(spill->fd, buffer->str + kept, wanted, (off_t)offset) != (ssize_t)wanted ||
            !visit_lines(buffer, &used, visit, data))
            return false;
        g_string_erase(buffer, 0, (gssize)used);
        offset += wanted;
    }
    return visit_lines(spill->tail, &used, visit, data);
}
