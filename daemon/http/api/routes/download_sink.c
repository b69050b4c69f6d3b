#include "http/api/routes/download_sink.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum {
    LOOK_MILLISECONDS = 100, /* at the deadline, while waiting */
};

struct DownloadSink {
    Sink sink;
    int fd;
    const Deadline *deadline;
    struct archive *zip; /* or NULL */
    bool is_cut;         /* nothing more is written */
};

static bool send_bytes(DownloadSink *download, const char *bytes, size_t size)
{
    while (download->fd >= 0 && size > 0 && !download->is_cut) {
        ssize_t sent = write(download->fd, bytes, size);
        if (sent < 0 && errno == EAGAIN && deadline_check(download->deadline, NULL))
            poll(&(struct pollfd){download->fd, POLLOUT, 0}, 1, LOOK_MILLISECONDS);
        else
            download->is_cut = sent < 0;
        bytes += MAX(sent, 0);
        size -= (size_t)MAX(sent, 0);
    }
    return !download->is_cut;
}

/* It never fails, since libarchive 3.6 then does not free its compressor. */
static la_ssize_t send_zipped(G_GNUC_UNUSED struct archive *zip, void *download, const void *bytes, size_t size)
{
    send_bytes(download, bytes, size);
    return (la_ssize_t)size;
}

static bool check(const DownloadSink *download, bool done, GError **error)
{
    if (download->is_cut)
        return deadline_check(download->deadline, error) && error_set(error, ERROR_CANCELLED, "The client has gone");
    return done || error_set(error, ERROR_INTERNAL, "Cannot write a zip: %s", archive_error_string(download->zip));
}

static bool open_file(Sink *sink, const char *name, GError **error)
{
    DownloadSink *download = (DownloadSink *)sink;
    if (!download->zip)
        return true;
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname_utf8(entry, name);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_mtime(entry, g_get_real_time() / G_USEC_PER_SEC, 0);
    int status = archive_write_header(download->zip, entry);
    archive_entry_free(entry);
    return check(download, status == ARCHIVE_OK, error);
}

static bool write_bytes(Sink *sink, const void *bytes, size_t size, GError **error)
{
    DownloadSink *download = (DownloadSink *)sink;
    return check(
        download,
        download->zip ? archive_write_data(download->zip, bytes, size) >= 0 : send_bytes(download, bytes, size), error);
}

static bool close_file(Sink *sink, GError **error)
{
    DownloadSink *download = (DownloadSink *)sink;
    return check(download, !download->zip || archive_write_finish_entry(download->zip) == ARCHIVE_OK, error);
}

DownloadSink *download_sink_new(int fd, bool as_zip, const Deadline *deadline)
{
    DownloadSink *download = g_new(DownloadSink, 1);
    *download = (DownloadSink){
        {open_file, write_bytes, close_file}, fd, deadline, as_zip && fd >= 0 ? archive_write_new() : NULL};
    if (download->zip) {
        archive_write_set_format_zip(download->zip);
        /* Quickly, since tickets need the same processors. */
        archive_write_set_options(download->zip, "hdrcharset=UTF-8,compression-level=1");
        archive_write_set_bytes_in_last_block(download->zip, 1);
        archive_write_open(download->zip, download, NULL, send_zipped, NULL);
    }
    return download;
}

void download_sink_free(DownloadSink *download)
{
    download->is_cut = true;
    archive_write_free(download->zip);
    g_free(download);
}

Sink *download_sink_as_sink(DownloadSink *download)
{
    return &download->sink;
}

bool download_sink_finish(DownloadSink *download, GError **error)
{
    return check(download, !download->zip || archive_write_close(download->zip) == ARCHIVE_OK, error);
}
