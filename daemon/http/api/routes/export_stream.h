/* An export that runs in a thread of its own, and no faster than it is read. */
#pragma once

#include "http/api/call.h"

typedef struct {
    GError *error; /* NULL if it ran to its end */
    ExportCounts counts;
    Problems *problems;
} ExportResult;

typedef struct ExportStream ExportStream;

/* Only the format and the selection of `request` count, and they are copied. If `only_to_check`, it has no bytes. */
ExportStream *export_stream_start(const Call *call, const ExportRequest *request, bool only_to_check, GError **error);

/* Waits for bytes. 0 at the end. */
size_t export_stream_read(ExportStream *stream, char *buffer, size_t size);

/* After the last read. */
const ExportResult *export_stream_result(ExportStream *stream);

/* Stops it, if it still runs. */
void export_stream_free(ExportStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ExportStream, export_stream_free)
