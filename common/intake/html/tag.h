/* One tag in tag soup, or text that has the shape of one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    LONGEST_TAG_NAME = 40
};

typedef struct {
    char name[LONGEST_TAG_NAME + 1]; /* in lower case */
    bool closing;
    bool self_closing;
    bool has_values;        /* name=value */
    bool has_quoted_values; /* name="value" */
    bool has_bare_words;    /* anything else after the name */
    const char *address;    /* the value of href, src or the like, as it is written; or NULL */
    size_t address_length;
    const char *start;
    const char *end;
} Tag;

/* `at` is a "<". No tag reaches past the next "<" outside quotes, or past the next like quote, which keeps the work on
 * a whole text linear. */
bool tag_read(const char *at, Tag *tag);

/* Whether it is a closing tag with nothing but its name. */
bool tag_closes(const Tag *tag);
