/* The HTTP headers that take some reading or writing. */
#pragma once

#include "base/arena.h"

/* The name of the token in an Authorization header, as a bearer token or the password of HTTP Basic; or NULL. `tokens`
 * has secrets by name. The time that it takes tells nothing of them. */
const char *header_token_name(const char *authorization, GHashTable *tokens);

typedef enum {
    RANGE_WHOLE, /* none is asked for, or it is of a kind that a server may pass over */
    RANGE_PART,
    RANGE_OUTSIDE,
} RangeKind;

typedef struct {
    RangeKind kind;
    gint64 first;
    gint64 count;
} Range;

/* What a Range header, which may be NULL, asks of `size` bytes. */
Range header_range(const char *range, gint64 size);

/* A Content-Disposition that saves under the last part of `name`, which is users' text. */
const char *header_attachment(Arena *arena, const char *name);

/* The type that a supplier `stated`, if that is well formed; else one by the file's name. */
const char *header_media_type(const char *stated, const char *name);
