/* Finding a record by whatever people call it: an ISBN, ISSN, DOI, submission path, slug, term or work:17. */
#pragma once

#include "catalogue/query/query.h"

/* A name, read in each way in which it can be. */
typedef struct {
    const char *line;
    gint64 work_id;   /* or 0 */
    const char *isbn; /* or NULL, like the next two */
    const char *issn;
    const char *doi;
} RecordName;

RecordName record_name_read(Arena *arena, const char *written);

typedef struct {
    const char *kind; /* as in history: work, slug or term */
    const char *key;  /* the same; for a component, its record's */
    gint64 work_id;   /* the work that was named */
} Found;

/* Fails with ERROR_NOT_FOUND if there is none for this audience. `in_history` also finds what a revert has removed,
 * but not for the public: it may have been hidden. */
bool query_find(const Query *query, Arena *arena, const char *written, bool in_history, Found *found, GError **error);

/* The same, but where there is none, `kind` is NULL and nothing fails. */
bool query_find_if_any(const Query *query, Arena *arena, const char *written, bool in_history, Found *found,
                       GError **error);

typedef struct {
    const char *name;
    const char *media_type; /* as its supplier stated it, or NULL */
    gint64 bytes;
} FoundFile;

/* Fails with ERROR_NOT_FOUND unless a record that the public see has a file with this hash. */
bool query_find_public_file(const Query *query, Arena *arena, const char *sha256, FoundFile *file, GError **error);
