/* Where one ticket's files lie while it runs: a single file with no name, so a crash leaves nothing behind.
 * The first megabyte stays in memory. */
#pragma once

#include "intake/input.h"

/* Owns its Inputs. */
typedef struct Spool Spool;

/* Touches no disk until it must. `folder` is made if need be; NULL is the system's temporary folder. */
Spool *spool_new(const char *folder);
void spool_free(Spool *spool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Spool, spool_free)

/* For the Inputs that it makes from now on. Each is borrowed. */
void spool_set_deadline(Spool *spool, const Deadline *deadline);
void spool_set_encoding(Spool *spool, const char *encoding);

const Input *spool_add_bytes(Spool *spool, const char *name, const void *bytes, size_t size, GError **error);

/* A file that comes in pieces: write them, then finish it or discard it. One file at a time is unfinished. */
bool spool_write(Spool *spool, const void *bytes, size_t size, GError **error);
const Input *spool_finish(Spool *spool, const char *name, const char *origin);
void spool_discard(Spool *spool);

/* A second Input for the same bytes. */
const Input *spool_alias(Spool *spool, const Input *input, const char *name);

/* The same with the same path, and another name for messages. */
const Input *spool_relabel(Spool *spool, const Input *input, const char *name);

/* Gives back the space of a file that will not be read again. */
void spool_release(Spool *spool, const Input *input);

/* Leaves a file that has come before its turn out of spool_size, or takes it back in. */
void spool_set_aside(Spool *spool, const Input *input, bool aside);

/* For files that arrive side by side: another spool, owned by this one, and the same one for the same `index`. */
Spool *spool_lane(Spool *spool, guint index);

/* The bytes that it and its lanes hold. */
gint64 spool_size(const Spool *spool);

/* A copy of `text` that lasts as long as the spool. */
const char *spool_keep_text(Spool *spool, const char *text);

typedef struct {
    guint64 free;
    guint64 reserve; /* what spools leave free, since a database or a journal may share the disk */
} DiskSpace;

/* In bytes. A disk that does not tell has no end. */
DiskSpace spool_disk_space(const char *folder);

/* Fails with ERROR_AWAY if no more than the reserve is free. */
bool spool_check_space(const char *folder, GError **error);
