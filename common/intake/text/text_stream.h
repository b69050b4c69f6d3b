/* A text file as UTF-8, with plain line ends and no control characters. See encoding.h for how it is decoded. */
#pragma once

#include "base/problems.h"
#include "intake/input.h"

typedef struct TextStream TextStream;

typedef enum {
    IGNORE_DECLARATION, /* for a file that is no XML, or whose declaration is known to be untrue */
    HEED_DECLARATION,
} DeclarationRule;

/* What is dropped is a warning, and what cannot be decoded is an error, each with its line. */
TextStream *text_stream_open(const Input *input, DeclarationRule rule, Problems *problems, GError **error);

void text_stream_free(TextStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TextStream, text_stream_free)

/* Valid UTF-8 with no NUL, in which every line ends with LF. A read may end inside a character.
 * Returns how many bytes, 0 at the end, or -1. */
gssize text_stream_read(TextStream *stream, char *buffer, size_t size, GError **error);

/* Whether the text ends early, with an error that says why. */
bool text_stream_is_refused(const TextStream *stream);
