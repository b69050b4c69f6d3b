/* What a text file says of its own encoding. Nothing is guessed from its letters. */
#pragma once

#include "intake/input.h"

typedef struct {
    const char *name;   /* iconv's, or NULL if neither the file's first bytes nor its ticket tell */
    size_t mark_length; /* of its byte-order mark, or 0 */
} Encoding;

/* By the byte-order mark, else the ticket's option, else by the "<?" with which XML in UTF-16 begins. */
Encoding encoding_of(const Input *input, const char *head, size_t size);

/* Whether iconv has an encoding of this name. */
bool encoding_exists(const char *name);

bool encoding_is_utf8(const char *name);

/* Where the XML declaration is in the start of a file, which may have blanks and comments before it; or NULL. */
const char *encoding_find_declaration(const char *head, size_t *length);

/* The encoding that the XML declaration names, or NULL. The caller frees it. */
char *encoding_declared(const char *head);
