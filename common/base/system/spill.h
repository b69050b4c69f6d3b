/* A list of lines that grows without using more memory: past a megabyte it moves to an unnamed temporary file. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Spill Spill;

Spill *spill_new(void);
void spill_free(Spill *spill);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Spill, spill_free)

/* `line` has no line feed in it. Where no temporary file can be written, the lines stay in memory. */
void spill_append(Spill *spill, const char *line);

/* The position after the last line, and a way back to it. */
size_t spill_end(const Spill *spill);
void spill_truncate(Spill *spill, size_t end);

/* Calls `visit` with each line, until it returns false. Returns whether all were visited. */
typedef bool (*LineVisitor)(const char *line, void *data);
bool spill_each(const Spill *spill, LineVisitor visit, void *data);

/* A spill may instead hold one long text, which is added in pieces and read by position. Reading returns how many bytes
 * it gave, which may be fewer than there are; or -1 if the file cannot be read. */
void spill_append_piece(Spill *spill, const char *piece);
gssize spill_read(const Spill *spill, size_t position, char *buffer, size_t size);
