/* A Sink for standard output, a file or a folder. Each file appears whole or not at all. */
#pragma once

#include "base/system/sink.h"

typedef struct Output Output;

/* `path` is NULL for standard output. A folder is made when its first file comes. */
Output *output_new(const char *path);
void output_free(Output *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Output, output_free)

Sink *output_sink(Output *output);
