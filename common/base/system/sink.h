/* Where bytes go: one stream, or files that follow each other. */
#pragma once

#include "base/error.h"

typedef struct Sink Sink;
struct Sink {
    /* `name` is a safe relative path where there are several files, and otherwise NULL. */
    bool (*open)(Sink *sink, const char *name, GError **error);
    bool (*write)(Sink *sink, const void *bytes, size_t size, GError **error);
    /* A file that is opened and never closed does not come to be. */
    bool (*close)(Sink *sink, GError **error);
};
