/* Opens an Input with libarchive. */
#pragma once

#include "intake/decompressor.h"

#include <archive.h>
#include <archive_entry.h>

typedef struct archive Archive;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Archive, archive_read_free)

/* Each gives an archive that is ready for archive_read_next_header, or NULL if the file is of another kind or damaged.
 */
Archive *packed_open_zip(const Input *input);

/* `source` must outlive the archive. */
Archive *packed_open_tar(Decompressor *source);

/* One entry: the file itself, out of any bzip2, xz or zstd. */
Archive *packed_open_raw(const Input *input);
