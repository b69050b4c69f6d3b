#include "intake/archive/archive_reader.h"

#include <errno.h>
#include <stdio.h>

typedef struct {
    const Input *input;
    Decompressor *source; /* if there is no input */
    gint64 position;
    char buffer[32 * 1024];
} ArchiveCursor;

static la_ssize_t cursor_read(ArchiveReader *archive, void *data, const void **bytes)
{
    ArchiveCursor *cursor = data;
    gssize count = cursor->input
                       ? input_read(cursor->input, cursor->position, cursor->buffer, sizeof cursor->buffer, NULL)
                       : decompressor_read(cursor->source, cursor->buffer, sizeof cursor->buffer);
    if (count < 0)
        archive_set_error(archive, EIO, "it cannot be read to its end");
    cursor->position += MAX(count, 0);
    *bytes = cursor->buffer;
    return count;
}

static la_int64_t cursor_seek(G_GNUC_UNUSED ArchiveReader *archive, void *data, la_int64_t offset, int whence)
{
    ArchiveCursor *cursor = data;
    gint64 from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? cursor->position : cursor->input->size;
    cursor->position = from + CLAMP(offset, -from, cursor->input->size - from);
    return cursor->position;
}

static la_int64_t cursor_skip(ArchiveReader *archive, void *data, la_int64_t count)
{
    gint64 before = ((ArchiveCursor *)data)->position;
    return cursor_seek(archive, data, count, SEEK_CUR) - before;
}

static int cursor_close(G_GNUC_UNUSED ArchiveReader *archive, void *cursor)
{
    g_free(cursor);
    return ARCHIVE_OK;
}

static ArchiveReader *open_cursor(ArchiveReader *archive, const Input *input, Decompressor *source)
{
    ArchiveCursor *cursor = g_new(ArchiveCursor, 1);
    cursor->input = input;
    cursor->source = source;
    cursor->position = 0;
    if (input)
        archive_read_set_seek_callback(archive, cursor_seek);
    if (archive_read_open2(archive, cursor, NULL, cursor_read, input ? cursor_skip : NULL, cursor_close) == ARCHIVE_OK)
        return archive;
    archive_read_free(archive);
    return NULL;
}

ArchiveReader *archive_reader_open_zip(const Input *input)
{
    ArchiveReader *archive = archive_read_new();
    /* Read by its directory, which is at the end, a zip that was cut short cannot pass for a whole one. */
    archive_read_support_format_zip_seekable(archive);
    return open_cursor(archive, input, NULL);
}

ArchiveReader *archive_reader_open_tar(Decompressor *source)
{
    ArchiveReader *archive = archive_read_new();
    archive_read_support_format_tar(archive);
    return open_cursor(archive, NULL, source);
}

ArchiveReader *archive_reader_open_raw(const Input *input)
{
    ArchiveReader *archive = archive_read_new();
    /* Not archive_read_support_filter_all, some of whose filters start other programs. */
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    archive_read_support_filter_zstd(archive);
    archive_read_support_format_raw(archive);
    return open_cursor(archive, input, NULL);
}
