#include "http/api/routes/export_stream.h"

#include "http/api/routes/download_sink.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
    READ_END,
    WRITE_END,
};

struct ExportStream {
    Settings *settings;
    Arena *arena;
    ExportRequest request;
    bool only_to_check;
    Readers *readers;
    Database *database;
    Deadline deadline;
    int unwanted; /* atomic */
    int pipe[2];
    GThread *thread; /* NULL once it has ended */
    ExportResult result;
};

static void *run(void *data)
{
    ExportStream *stream = data;
    ExportResult *result = &stream->result;
    fcntl(stream->pipe[WRITE_END], F_SETFL, O_NONBLOCK);
    DownloadSink *download = download_sink_new(stream->only_to_check ? -1 : stream->pipe[WRITE_END],
                                               stream->request.format->has_files, &stream->deadline);
    if (export_run(stream->database, &stream->request, download_sink_as_sink(download), result->problems,
                   &result->counts, &result->error))
        download_sink_finish(download, &result->error);
    download_sink_free(download);
    readers_give_back(stream->readers, stream->database, true, result->error);
    close(stream->pipe[WRITE_END]);
    return NULL;
}

static void copy_request(ExportStream *stream, const ExportRequest *request)
{
    Arena *arena = stream->arena;
    stream->request = (ExportRequest){
        .format = request->format,
        .names = (const char *const *)g_strdupv((char **)request->names),
        .ticket = arena_strdup(arena, request->ticket),
        .since = arena_strdup(arena, request->since),
        .settings = &stream->settings->export,
        .store = stream->settings->pipeline.store,
    };
}

ExportStream *export_stream_start(const Call *call, const ExportRequest *request, bool only_to_check, GError **error)
{
    g_autoptr(ExportStream) stream = g_new(ExportStream, 1);
    *stream = (ExportStream){settings_ref(call->settings), arena_new(),      .only_to_check = only_to_check,
                             .readers = call->readers,     .pipe = {-1, -1}, .result.problems = problems_new()};
    copy_request(stream, request);
    stream->database = readers_take(stream->readers, call->settings, true, &call->deadline, error);
    if (!stream->database)
        return NULL;
    gint64 seconds = call->settings->api.export_seconds;
    stream->deadline =
        (Deadline){g_get_monotonic_time() + seconds * G_TIME_SPAN_SECOND, call->deadline.cancelled, &stream->unwanted};
    database_set_deadline(stream->database, &stream->deadline);
    database_set_patience(stream->database, (int)seconds + DATABASE_ANSWER_SECONDS);

    if (pipe2(stream->pipe, O_CLOEXEC) == 0 && !(stream->thread = g_thread_try_new("export", run, stream, NULL)))
        close(stream->pipe[WRITE_END]);
    if (stream->thread)
        return g_steal_pointer(&stream);
    readers_give_back(stream->readers, stream->database, true, NULL);
    error_set(error, ERROR_AWAY, "The server has no room for another export. Try again in a moment");
    return NULL;
}

size_t export_stream_read(ExportStream *stream, char *buffer, size_t size)
{
    ssize_t count = 0;
    do
        count = read(stream->pipe[READ_END], buffer, size);
    while (count < 0 && errno == EINTR);
    g_assert(count >= 0);
    return (size_t)count;
}

const ExportResult *export_stream_result(ExportStream *stream)
{
    if (stream->thread)
        g_thread_join(g_steal_pointer(&stream->thread));
    return &stream->result;
}

void export_stream_free(ExportStream *stream)
{
    if (!stream)
        return;
    g_atomic_int_set(&stream->unwanted, true);
    if (stream->pipe[READ_END] >= 0)
        close(stream->pipe[READ_END]);
    export_stream_result(stream);
    g_clear_error(&stream->result.error);
    problems_free(stream->result.problems);
    g_strfreev((char **)stream->request.names);
    arena_free(stream->arena);
    settings_unref(stream->settings);
    g_free(stream);
}
