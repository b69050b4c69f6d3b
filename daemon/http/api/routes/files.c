/* A public record's file. It is held to its hash before its first byte is sent or, if it is large and wanted whole,
 * before its last. */
#include "base/log.h"
#include "catalogue/query/find.h"
#include "http/api/headers.h"
#include "http/api/routes/routes.h"

#include <fcntl.h>

enum {
    LARGEST_CHECKED_FIRST = 16 * 1024 * 1024,
    PIECE = 256 * 1024,
};

typedef struct {
    StoreReader *reader;
    struct MHD_Connection *connection;
} FileTransfer;

static void file_transfer_free(void *transfer)
{
    store_reader_free(((FileTransfer *)transfer)->reader);
    g_free(transfer);
}

static ssize_t send_more(void *data, G_GNUC_UNUSED uint64_t sent, char *buffer, size_t size)
{
    FileTransfer *transfer = data;
    g_autoptr(GError) error = NULL;
    unsigned idle_seconds = client_stop_clock(transfer->connection);
    gssize count = store_reader_read(transfer->reader, buffer, size, &error);
    client_start_clock(transfer->connection, idle_seconds);
    if (error)
        log_write(LOG_LEVEL_ERROR, NULL, "The API broke off a download: %s", error->message);
    return count > 0 ? count : MHD_CONTENT_READER_END_WITH_ERROR;
}

/* A record has the file, so any trouble is the store's. */
static StoreReader *open_file(const char *store, const char *sha256, gint64 bytes, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(StoreReader) reader = store_reader_open(store, sha256, &cause);
    if (reader && store_reader_size(reader) == bytes)
        return g_steal_pointer(&reader);
    if (reader)
        error_set(
            error, ERROR_DISK,
            "The stored file %s is damaged: its size has changed. Have it sent again, or restore it from a backup",
            sha256);
    else
        error_set(error, ERROR_DISK, "%s", cause->message);
    return NULL;
}

/* Takes the reader. */
static struct MHD_Response *respond_while_checking(const Call *call, StoreReader *reader)
{
    FileTransfer *transfer = g_memdup2(&(FileTransfer){reader, call->connection}, sizeof(FileTransfer));
    struct MHD_Response *response = MHD_create_response_from_callback((uint64_t)store_reader_size(reader), PIECE,
                                                                      send_more, transfer, file_transfer_free);
    if (!response)
        file_transfer_free(transfer);
    return response;
}

static struct MHD_Response *respond_after_checking(const Call *call, StoreReader *reader, Range range, GError **error)
{
    if (!checked_files_check(call->checked_files, reader, error))
        return NULL;
    int fd = fcntl(store_reader_descriptor(reader), F_DUPFD_CLOEXEC, 0);
    if (fd < 0) {
        error_set_disk(error, "Cannot send a stored file");
        return NULL;
    }
    return MHD_create_response_from_fd_at_offset64((uint64_t)range.count, fd, (uint64_t)range.first);
}

static Range range_of(const Call *call, const char *etag, gint64 bytes)
{
    const char *condition = call_header(call, MHD_HTTP_HEADER_IF_RANGE);
    return header_range(!condition || g_str_equal(condition, etag) ? call_header(call, MHD_HTTP_HEADER_RANGE) : NULL,
                        bytes);
}

static Reply refuse_range(Arena *arena, gint64 bytes)
{
    Reply reply = reply_refusal(REFUSAL_RANGE_OUTSIDE,
                                arena_printf(arena, "The file has only %" G_GINT64_FORMAT " bytes", bytes), NULL);
    return reply_with(reply, MHD_HTTP_HEADER_CONTENT_RANGE, arena_printf(arena, "bytes */%" G_GINT64_FORMAT, bytes));
}

Reply answer_file(Call *call, GError **error)
{
    Arena *arena = call->arena;
    const char *sha256 = arena_take(arena, g_ascii_strdown(call_id(call), -1));
    FoundFile file = {0};
    if (!call_begin_query(call, AUDIENCE_PUBLIC, error) ||
        !query_find_public_file(call->query, arena, sha256, &file, error))
        return NO_REPLY;
    call_end_query(call, NULL);

    const char *etag = arena_printf(arena, "\"%s\"", sha256);
    bool is_cached = call_has_cached(call, etag);
    Range range = is_cached ? header_range(NULL, file.bytes) : range_of(call, etag, file.bytes);
    if (range.kind == RANGE_OUTSIDE)
        return refuse_range(arena, file.bytes);
    g_autoptr(StoreReader) reader = open_file(call->settings->pipeline.store, sha256, file.bytes, error);
    if (!reader)
        return NO_REPLY;

    Reply reply = {is_cached ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK};
    reply.response = is_cached || (range.count == file.bytes && file.bytes > LARGEST_CHECKED_FIRST)
                         ? respond_while_checking(call, g_steal_pointer(&reader))
                         : respond_after_checking(call, reader, range, error);
    if (!reply.response)
        return NO_REPLY;
    if (range.kind == RANGE_PART) {
        reply.status = MHD_HTTP_PARTIAL_CONTENT;
        reply_with(reply, MHD_HTTP_HEADER_CONTENT_RANGE,
                   arena_printf(arena, "bytes %" G_GINT64_FORMAT "-%" G_GINT64_FORMAT "/%" G_GINT64_FORMAT, range.first,
                                range.first + range.count - 1, file.bytes));
    }
    reply_with(reply, MHD_HTTP_HEADER_CONTENT_TYPE, header_media_type(file.media_type, file.name));
    reply_with(reply, MHD_HTTP_HEADER_CONTENT_DISPOSITION, header_attachment(arena, file.name));
    reply_with(reply, MHD_HTTP_HEADER_ACCEPT_RANGES, "bytes");
    /* It never changes, but its record may be taken down. */
    reply_with(reply, MHD_HTTP_HEADER_CACHE_CONTROL, "private, no-cache");
    return reply_with(reply, MHD_HTTP_HEADER_ETAG, etag);
}
