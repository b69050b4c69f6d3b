/* Finds out how a text file was saved. */
#pragma once

#include "intake/input.h"

/* What the first bytes tell. */
typedef struct {
    const char *wide; /* iconv's name for a form of UTF-16 or UTF-32, or NULL */
    size_t length;    /* of the byte-order mark, or 0 */
} EncodingMark;

EncodingMark encoding_mark(const char *head, size_t size);

/* How well a whole file does as UTF-8. */
typedef struct {
    gint64 sequences; /* well-formed characters beyond ASCII */
    gint64 telling;   /* those of them that no text in Windows-1252 has by chance */
    gint64 strays;    /* bytes that are no part of a character */
} Utf8Survey;

bool encoding_survey(const Input *input, Utf8Survey *survey, GError **error);

/* The length of the UTF-8 character at `bytes`; 0 if there is none; -1 if `size` ends inside what may be one. */
int utf8_length(const char *bytes, size_t size);

/* Where the XML declaration is in the start of a file, which may have blanks and comments before it; or NULL. */
const char *encoding_find_declaration(const char *head, size_t *length);

/* The encoding that the XML declaration names, or NULL. The caller frees it. */
char *encoding_declared(const char *head);
