/* A file that a ticket brought, after fetching and unpacking. Its bytes lie in the ticket's spool and do not change. */
#pragma once

#include "base/digest.h"
#include "base/system/deadline.h"

typedef struct {
    const char *path;   /* in NFC: "fr.xml", or for a member its path in the folder or archive */
    const char *name;   /* for messages: the same, with more in front of it where the ticket has two of that path */
    const char *origin; /* the name of that folder or archive, or NULL */
    Sha256 sha256;
    gint64 size;
    int fd;
    gint64 offset;
    const Deadline *deadline; /* or NULL */
    const char *encoding;     /* that its ticket gives for text files, or NULL */
} Input;

/* The path without its folders. */
const char *input_base_name(const Input *input);

/* Reads up to `size` bytes from `position` on. Returns how many, 0 at the end, or -1. Safe from any thread.
 * Unless `error` is NULL, it fails once the deadline has passed, so that every reader can be stopped. */
gssize input_read(const Input *input, gint64 position, void *buffer, size_t size, GError **error);

/* All of it, with a NUL after the end. Check the size against limits.document_bytes first. */
GBytes *input_bytes(const Input *input, GError **error);
