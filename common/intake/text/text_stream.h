/* A text file as UTF-8, however it was saved: with a byte-order mark, in UTF-16, Windows-1252 or Mac Roman. */
#pragma once

#include "base/problems.h"
#include "intake/input.h"

typedef struct TextStream TextStream;

/* What had to be guessed or dropped is a warning, and what cannot be read is an error, with the line. */
TextStream *text_stream_open(const Input *input, Problems *problems, GError **error);

/* The same for XML. Valid UTF-8 is always read as UTF-8; if the declaration is `trusted`, that is a warning where it
 * says otherwise, and other files are read as it says. */
TextStream *text_stream_open_xml(const Input *input, bool trusted, Problems *problems, GError **error);

void text_stream_free(TextStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TextStream, text_stream_free)

/* Valid UTF-8 with no NUL, in which every line ends with LF. A read may end inside a character.
 * Returns how many bytes, 0 at the end, or -1. */
gssize text_stream_read(TextStream *stream, char *buffer, size_t size, GError **error);
