/* Writes the parts of a view as one JSON text, and holds only one of them at a time. */
#pragma once

#include "catalogue/record/view.h"

/* A piece never ends within a character. */
typedef bool (*PieceWriter)(const char *piece, void *data, GError **error);

/* Start with only `write` and `data`. */
typedef struct {
    PieceWriter write;
    void *data;
    char *latest; /* not written yet, since the next part may go inside it */
    size_t depth;
} ViewText;

void view_text_clear(ViewText *text);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ViewText, view_text_clear)

/* A PartVisitor, whose `data` is a ViewText. */
bool view_text_add(json_t *part, size_t depth, void *data, GError **error);

/* Writes the rest, after the last part. */
bool view_text_finish(ViewText *text, GError **error);
