/* A Sink that writes to a descriptor: one file as it is, and several as a zip. */
#pragma once

#include "base/system/deadline.h"
#include "base/system/sink.h"

typedef struct DownloadSink DownloadSink;

/* `fd` is borrowed and does not block; with -1, the bytes go nowhere. A write waits for room until `deadline`, and
 * fails with ERROR_CANCELLED once nobody reads. */
DownloadSink *download_sink_new(int fd, bool as_zip, const Deadline *deadline);

/* Unless it was finished, a zip is left without its directory, so that no reader takes it for whole. */
void download_sink_free(DownloadSink *download);

Sink *download_sink_as_sink(DownloadSink *download);
bool download_sink_finish(DownloadSink *download, GError **error);
