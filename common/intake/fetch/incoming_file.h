/* What the ways of fetching share: a file's way into the spool within the limits. */
#pragma once

#include "intake/fetch/fetch.h"

/* One entry of a ticket's `files` on its way in. */
typedef struct {
    const Fetcher *fetcher;
    const char *name;
    const char *label; /* for messages */
    GPtrArray *inputs;
    Problems *problems;
    gint64 skipped;
    gint64 size; /* as announced; 0 if it is not, and for a folder */
    bool unpacking;
    bool given_up; /* a problem has made the rest of it pointless */
} IncomingFile;

/* Whether a file of `size` bytes, of which `unwritten` are not in the spool yet, is within the limits.
 * If it is not, adds the problem and gives up. */
bool incoming_file_allows_size(IncomingFile *incoming, const char *name, gint64 size, gint64 unwritten);

/* The same for one more file of a folder or archive, and for an entry that is none: a folder, or junk. */
bool incoming_file_allows_entry(IncomingFile *incoming);
bool incoming_file_allows_skipping(IncomingFile *incoming);

/* Tells of the progress with the file in hand, of which `bytes` have come. */
void incoming_file_advance(const IncomingFile *incoming, gint64 bytes, bool whole);

/* Gives the next bytes and their number; 0 at the end; or -1, having added a problem. */
typedef gssize (*IncomingFileSource)(void *source, char *buffer, size_t size);

/* Copies a file into the spool. After a problem, *input is NULL. */
bool incoming_file_copy(IncomingFile *incoming, const char *name, const char *origin, IncomingFileSource read,
                        void *source, const Input **input, GError **error);

/* Puts the inputs from `first` on in order of name. Of two with one name, a copy is dropped, and a different file is a
 * problem. */
void incoming_file_sort(IncomingFile *incoming, guint first);
