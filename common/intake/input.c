#include "intake/input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

const char *input_base_name(const Input *input)
{
    const char *slash = strrchr(input->path, '/');
    return slash ? slash + 1 : input->path;
}

gssize input_read(const Input *input, gint64 position, void *buffer, size_t size, GError **error)
{
    g_assert(position >= 0);
    if (error && !deadline_check(input->deadline, error))
        return -1;
    if (position < 0 || position >= input->size)
        return 0;
    size_t wanted = MIN(size, (size_t)(input->size - position));
    for (size_t done = 0; done < wanted;) {
        ssize_t count = pread(input->fd, (char *)buffer + done, wanted - done, input->offset + position + (off_t)done);
        if (count < 0 && errno == EINTR)
            continue;
        if (count <= 0) {
            errno = count == 0 ? EIO : errno;
            error_set_disk(error, "Cannot read %s from the spool", input->name);
            return -1;
        }
        done += (size_t)count;
    }
    return (gssize)wanted;
}

GBytes *input_bytes(const Input *input, GError **error)
{
    size_t size = (size_t)input->size;
    g_autofree char *bytes = g_malloc(size + 1);
    if (input_read(input, 0, bytes, size, error) < 0)
        return NULL;
    bytes[size] = '\0';
    return g_bytes_new_take(g_steal_pointer(&bytes), size);
}
