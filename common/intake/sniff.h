/* What kind of file this is, by its content and never by its name. */
#pragma once

#include "intake/input.h"

typedef enum {
    FILE_EMPTY,
    FILE_TEXT, /* in any encoding, and none of the kinds below */
    FILE_XML,
    FILE_HTML,
    FILE_JSON,
    FILE_MARC,      /* ISO 2709 */
    FILE_MARC_TEXT, /* MarcEdit's .mrk */
    FILE_PDF,
    FILE_XLSX,
    FILE_XLS,
    FILE_ODS,
    FILE_ENCRYPTED_OFFICE,
    FILE_WORD,
    FILE_EPUB,
    FILE_IMAGE,
    FILE_ZIP,
    FILE_TAR,
    FILE_COMPRESSED,    /* one file, by gzip, bzip2, xz or zstd */
    FILE_OTHER_ARCHIVE, /* 7z or RAR */
    FILE_BINARY,
} FileKind;

FileKind sniff_kind(const Input *input);

/* Whether it is XML whose root has one of these local `names`, in any case. They end with NULL. */
bool sniff_root_is(const Input *input, const char *const *names);

/* "a PDF", "an HTML page": completes "The file is ...". */
const char *file_kind_describe(FileKind kind);
