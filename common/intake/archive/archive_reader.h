/* Opens an Input with libarchive. */
#pragma once

#include "intake/archive/decompressor.h"

#include <archive.h>
#include <archive_entry.h>

typedef struct archive ArchiveReader;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ArchiveReader, archive_read_free)

/* Each gives an archive that is ready for archive_read_next_header, or NULL if the file is of another kind or damaged.
 */
ArchiveReader *archive_reader_open_zip(const Input *input);

/* `source` must outlive the archive. */
ArchiveReader *archive_reader_open_tar(Decompressor *source);

/* One entry: the file itself, out of any bzip2, xz or zstd. */
ArchiveReader *archive_reader_open_raw(const Input *input);
