/* A public record's file, sent by the kernel from the store. */
#include "catalogue/query/find.h"
#include "catalogue/store/file_store.h"
#include "http/api/headers.h"
#include "http/api/routes/routes.h"

#include <sys/stat.h>
#include <unistd.h>

/* A record has the file, so any trouble is the store's. */
static int open_whole(const char *store, const char *sha256, gint64 bytes, GError **error)
{
    g_autoptr(GError) cause = NULL;
    int fd = store_open(store, sha256, &cause);
    struct stat status;
    if (fd >= 0 && fstat(fd, &status) == 0 && status.st_size == bytes)
        return fd;
    if (fd >= 0) {
        close(fd);
        error_set(error, ERROR_DISK, "The stored file %s is damaged: its size has changed. Restore it from a backup",
                  sha256);
    } else {
        error_set(error, ERROR_DISK, "%s", cause->message);
    }
    return -1;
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
    int fd = open_whole(call->settings->pipeline.store, sha256, file.bytes, error);
    if (fd < 0)
        return NO_REPLY;

    Reply reply = {is_cached ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK,
                   MHD_create_response_from_fd_at_offset64((uint64_t)range.count, fd, (uint64_t)range.first)};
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
