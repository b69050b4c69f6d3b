#include "base/system/output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FOR_ALL = 0666, /* less the umask */
};

struct Output {
    Sink sink;
    char *path;

    /* The open file */
    int fd;
    char *target;    /* NULL for standard output */
    char *draft;     /* its name until it is whole; NULL if it is written where it is, as a pipe is */
    bool is_unnamed; /* it has not even that name yet, so that a process that is killed leaves nothing */
};

static void drop_file(Output *output)
{
    if (output->fd > STDERR_FILENO)
        close(output->fd);
    if (output->draft && !output->is_unnamed)
        g_unlink(output->draft);
    g_clear_pointer(&output->draft, g_free);
    g_clear_pointer(&output->target, g_free);
    output->fd = -1;
}

static bool fail(const Output *output, GError **error)
{
    return error_set_disk(error, "Cannot write %s", output->target ? output->target : "the output");
}

static bool open_draft(Output *output, const struct stat *replaced, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(output->target);
    g_autofree char *unique = g_uuid_string_random();
    output->draft = g_strdup_printf("%s/.accession-%s", folder, unique);
    output->fd = access("/proc/self/fd", X_OK) == 0 ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, FOR_ALL) : -1;
    output->is_unnamed = output->fd >= 0;
    if (!output->is_unnamed)
        output->fd = open(output->draft, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, FOR_ALL);
    if (output->fd >= 0 && replaced)
        (void)fchmod(output->fd, replaced->st_mode & FOR_ALL);
    return output->fd >= 0 || fail(output, error);
}

static bool open_file(Sink *sink, const char *name, GError **error)
{
    Output *output = (Output *)sink;
    g_assert(output->path || !name);
    drop_file(output);
    if (!output->path || (!name && g_str_equal(output->path, "/dev/stdout"))) {
        output->fd = STDOUT_FILENO;
        return true;
    }
    output->target = g_build_filename(output->path, name, NULL);
    g_autofree char *folder = g_path_get_dirname(output->target);
    if (name && g_mkdir_with_parents(folder, 0777) != 0)
        return fail(output, error);

    struct stat present;
    if (stat(output->target, &present) != 0)
        return open_draft(output, NULL, error);
    if (!S_ISREG(present.st_mode)) {
        output->fd = open(output->target, O_WRONLY | O_CLOEXEC);
        return output->fd >= 0 || fail(output, error);
    }
    /* A link that the user names stays a link. */
    g_autofree char *real = name ? NULL : realpath(output->target, NULL);
    if (real) {
        g_free(output->target);
        output->target = g_steal_pointer(&real);
    }
    return open_draft(output, &present, error);
}

static bool write_bytes(Sink *sink, const void *bytes, size_t size, GError **error)
{
    const Output *output = (Output *)sink;
    for (size_t done = 0; done < size;) {
        ssize_t written = write(output->fd, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return fail(output, error);
        done += (size_t)MAX(written, 0);
    }
    return true;
}

static bool name_draft(Output *output)
{
    g_autofree char *self = g_strdup_printf("/proc/self/fd/%d", output->fd);
    output->is_unnamed = linkat(AT_FDCWD, self, AT_FDCWD, output->draft, AT_SYMLINK_FOLLOW) != 0;
    return !output->is_unnamed;
}

static bool close_file(Sink *sink, GError **error)
{
    Output *output = (Output *)sink;
    if (output->draft && (fsync(output->fd) != 0 || (output->is_unnamed && !name_draft(output)) ||
                          g_rename(output->draft, output->target) != 0))
        return fail(output, error);
    g_clear_pointer(&output->draft, g_free);
    drop_file(output);
    return true;
}

Output *output_new(const char *path)
{
    Output *output = g_new(Output, 1);
    *output = (Output){{open_file, write_bytes, close_file}, g_strdup(path), .fd = -1};
    return output;
}

void output_free(Output *output)
{
    if (!output)
        return;
    drop_file(output);
    g_free(output->path);
    g_free(output);
}

Sink *output_sink(Output *output)
{
    return &output->sink;
}
