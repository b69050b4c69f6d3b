#include "http/api/routes/wire.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum {
    LOOK_MILLISECONDS = 100, /* at the deadline, while waiting */
};

struct Wire {
    Sink sink;
    int fd;
    const Deadline *deadline;
    struct archive *zip; /* or NULL */
    bool is_cut;         /* nothing more is written */
};

static bool send_bytes(Wire *wire, const char *bytes, size_t size)
{
    while (wire->fd >= 0 && size > 0 && !wire->is_cut) {
        ssize_t sent = write(wire->fd, bytes, size);
        if (sent < 0 && errno == EAGAIN && deadline_check(wire->deadline, NULL))
            poll(&(struct pollfd){wire->fd, POLLOUT, 0}, 1, LOOK_MILLISECONDS);
        else
            wire->is_cut = sent < 0;
        bytes += MAX(sent, 0);
        size -= (size_t)MAX(sent, 0);
    }
    return !wire->is_cut;
}

/* It never fails, since libarchive 3.6 then does not free its compressor. */
static la_ssize_t send_zipped(G_GNUC_UNUSED struct archive *zip, void *wire, const void *bytes, size_t size)
{
    send_bytes(wire, bytes, size);
    return (la_ssize_t)size;
}

static bool check(const Wire *wire, bool done, GError **error)
{
    if (wire->is_cut)
        return deadline_check(wire->deadline, error) && error_set(error, ERROR_CANCELLED, "The client has gone");
    return done || error_set(error, ERROR_INTERNAL, "Cannot write a zip: %s", archive_error_string(wire->zip));
}

static bool open_file(Sink *sink, const char *name, GError **error)
{
    Wire *wire = (Wire *)sink;
    if (!wire->zip)
        return true;
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname_utf8(entry, name);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_mtime(entry, g_get_real_time() / G_USEC_PER_SEC, 0);
    int status = archive_write_header(wire->zip, entry);
    archive_entry_free(entry);
    return check(wire, status == ARCHIVE_OK, error);
}

static bool write_bytes(Sink *sink, const void *bytes, size_t size, GError **error)
{
    Wire *wire = (Wire *)sink;
    return check(wire, wire->zip ? archive_write_data(wire->zip, bytes, size) >= 0 : send_bytes(wire, bytes, size),
                 error);
}

static bool close_file(Sink *sink, GError **error)
{
    Wire *wire = (Wire *)sink;
    return check(wire, !wire->zip || archive_write_finish_entry(wire->zip) == ARCHIVE_OK, error);
}

Wire *wire_new(int fd, bool as_zip, const Deadline *deadline)
{
    Wire *wire = g_new(Wire, 1);
    *wire = (Wire){{open_file, write_bytes, close_file}, fd, deadline, as_zip && fd >= 0 ? archive_write_new() : NULL};
    if (wire->zip) {
        archive_write_set_format_zip(wire->zip);
        /* Quickly, since tickets need the same processors. */
        archive_write_set_options(wire->zip, "hdrcharset=UTF-8,compression-level=1");
        archive_write_set_bytes_in_last_block(wire->zip, 1);
        archive_write_open(wire->zip, wire, NULL, send_zipped, NULL);
    }
    return wire;
}

void wire_free(Wire *wire)
{
    wire->is_cut = true;
    archive_write_free(wire->zip);
    g_free(wire);
}

Sink *wire_sink(Wire *wire)
{
    return &wire->sink;
}

bool wire_finish(Wire *wire, GError **error)
{
    return check(wire, !wire->zip || archive_write_close(wire->zip) == ARCHIVE_OK, error);
}
