/* Opens an Input with libarchive. */
#pragma once

#include "intake/input.h"

#include <archive.h>
#include <archive_entry.h>

typedef struct archive Archive;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Archive, archive_read_free)

typedef enum {
    PACKING_ZIP,
    PACKING_TAR,        /* compressed or not */
    PACKING_COMPRESSED, /* one file, by gzip, bzip2, xz or zstd */
} Packing;

/* Ready for archive_read_next_header, or NULL if the file is not packed in that way or is damaged. */
Archive *packed_open(const Input *input, Packing packing);
