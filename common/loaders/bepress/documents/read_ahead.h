/* Reads a large archive from its end on a second core, while the ticket's own thread reads from its start.
 * It takes only the usual file: a small one, with one document and no error. */
#pragma once

#include "loaders/bepress/documents/document.h"

typedef struct ReadAhead ReadAhead;

/* NULL if it would not pay. The documents go into `arena`, and it stops when they and the caller's take `room` bytes.
 * The arguments are its own until it is freed. */
ReadAhead *read_ahead_start(const ReadingRules *rules, const GPtrArray *files, Arena *arena, size_t room);
void read_ahead_free(ReadAhead *ahead);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ReadAhead, read_ahead_free)

/* Call it for each file in turn, with the bytes that the caller's own documents take. Returns the file's document and
 * moves its warnings to `problems`; or NULL if the caller must read it. `ahead` may be NULL, in the next too. */
Document *read_ahead_take(ReadAhead *ahead, guint index, size_t own_bytes, Problems *problems);

size_t read_ahead_bytes(ReadAhead *ahead);
