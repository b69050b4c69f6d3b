/* Where a document's path puts it: in an issue of a journal, a collection of an event, or a year of a series. */
#pragma once

#include "base/arena.h"

typedef enum {
    STRUCTURE_BY_PATH,
    STRUCTURE_JOURNAL,
    STRUCTURE_EVENT,
    STRUCTURE_SERIES,
} Structure;

typedef struct {
    Structure structure;
    const char *path;        /* "pub/vol2/iss1/1" */
    const char *publication; /* "pub" */
    const char *parent_path; /* "pub/vol2/iss1" */
    const char *volume;
    const char *issue;
    gint64 year; /* of an event or a series */
} Placement;

/* Without empty segments; NULL if none is left. */
const char *path_tidy(Arena *arena, const char *path);

/* The path of a document that states none: its `folder`, less the folders that wrap the archive, and with the
 * publication's name if the `archive` is that folder itself. `cover_path` helps to tell. Any of them may be NULL. */
const char *path_from_folder(Arena *arena, const char *folder, const char *archive, const char *cover_path);

/* `path` is tidy, and `date` may be NULL. Fails if a journal is asked for and the path has no volume. */
bool placement_read(Arena *arena, const char *path, const char *date, Structure structure, Placement *placement);

/* The number with which a label, a volume or a date begins; 0 if there is none. */
gint64 leading_number(const char *text);
