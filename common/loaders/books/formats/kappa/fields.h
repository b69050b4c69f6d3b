/* The elements of a book file: where each may stand, how its text is read, and where the value goes. */
#pragma once

#include "loaders/books/version.h"

/* The elements that hold others. */
typedef enum {
    IN_BOOK = 1 << 0,
    IN_SECTION = 1 << 1,
    IN_CHAPTER = 1 << 2, /* or in an article */
    IN_BOOK_FORMAT = 1 << 3,
    IN_CHAPTER_FORMAT = 1 << 4,
} Container;

typedef enum {
    LEVEL_LINK,
    LEVEL_WORK,
    LEVEL_EXPRESSION,
    LEVEL_MANIFESTATION,
    LEVEL_STRUCTURE,
} FieldLevel;

/* Each gives the type of the member that holds the value. */
typedef enum {
    VALUE_LINE,       /* text */
    VALUE_URL,        /* text */
    VALUE_RICH_TEXT,  /* text */
    VALUE_DATE,       /* text */
    VALUE_TIMESTAMP,  /* text */
    VALUE_DOI,        /* text */
    VALUE_ISBN,       /* text */
    VALUE_BOOK_LINK,  /* Identifier */
    VALUE_ISSN_LINK,  /* Identifier */
    VALUE_YEAR,       /* gint64 */
    VALUE_COUNT,      /* gint64 */
    VALUE_TERM,       /* Term */
    VALUE_TERMS,      /* List of Term */
    VALUE_LANGUAGES,  /* the Expression itself */
    VALUE_TITLES,     /* List of Pair */
    VALUE_PARAGRAPHS, /* List of Pair */
    VALUE_FORMATS,    /* none */
    VALUE_COMPONENTS, /* none */
} ValueKind;

typedef struct {
    const char *name;
    Container containers;
    ValueKind kind;
    FieldLevel level;
    size_t offset; /* in the Version, Work, Expression or Manifestation */
    TermKind term;
} Field;

/* At most 64; the last has no name. */
extern const Field book_fields[];

/* In any letter case; or NULL. */
const Field *field_find(const char *name);

/* The field of `container` that a misspelt name most likely means, or NULL. */
const Field *field_nearest(const char *name, Container container);

/* The first element that fills a member of this book field; or NULL. */
const char *field_element_of(BookField wanted);

bool field_repeats(const Field *field);

/* Where the value lies in `owner`, a struct of the field's level. */
void *field_slot(const Field *field, const void *owner);

/* Gives `manifestation` each value of `defaults` that it lacks. */
void fields_apply_defaults(Manifestation *manifestation, const Manifestation *defaults);
