/* One language version of a book, read from a file or found in a stored record. */
#pragma once

#include "catalogue/record/model.h"

#define BOOKS_ORIGIN "books"

typedef struct {
    const char *name;        /* the work's type */
    const char *parent_type; /* the type of the serial that it belongs to, or NULL */
} BookType;

typedef struct BookFormat BookFormat;

/* The fields that the rules speak of. */
typedef enum {
    BOOK_MASTER_ISBN,
    BOOK_ISSN,
    BOOK_IGO,
    BOOK_AUTHOR,
    BOOK_THEME,
    BOOK_COUNTRY,
    BOOK_REGION,
    BOOK_FORM,
    BOOK_TIME_RANGE,
    BOOK_EDITION_STATEMENT,
    BOOK_EDITION_YEAR,
    BOOK_VOLUME,
    BOOK_ISSUE,
    BOOK_NUMBER,
    BOOK_CONTENT_TYPE,
    BOOK_LANGUAGE,
    BOOK_TITLE,
    BOOK_CREATED,
    BOOK_UPDATED,
    BOOK_MANIFESTATION,
    BOOK_ISBN,
    BOOK_FIELD_COUNT,
} BookField;

/* The book itself or one of its components, as one version has it. */
typedef struct Part Part;
struct Part {
    Work *work;
    Expression *expression;
    size_t index; /* 0 for the book; components count from 1 in reading order */
    size_t depth;

    /* In a file */
    const char *label; /* what the file calls it */
    long line;
    long doi_line;
    bool reported[BOOK_FIELD_COUNT]; /* the field has had an error, so it is not also missing */

    /* For the rules */
    bool completed;
    const Part *prior; /* the stored part that a reload replaces with this one, or NULL */
};

typedef struct {
    const char *value; /* NULL if it is absent or invalid */
    long line;
} Identifier;

/* One of the book's manifestations in a file. */
typedef struct {
    Manifestation *manifestation;
    const char *label;
    long line;
    long isbn_line;
    bool isbn_reported;
} ManifestationEntry;

/* A file's parts have Works of their own, each with the one Expression, until the rules merge them into a record. */
typedef struct Version Version;
struct Version {
    const BookFormat *format; /* NULL for a stored version */
    Place place;              /* its file, and its number there if the file has several */
    gint64 locator;           /* by which its format finds it again, such as an offset */
    gint64 bytes;             /* its share of the file */
    const BookType *type;
    bool master;
    Identifier master_isbn;
    Identifier issn;
    List entries; /* ManifestationEntry */
    List isbns;   /* Identifier: the entries' valid ones, which the rules list */
    List parts;
    List terms; /* those that wait for terms_resolve */

    /* An error in the file leaves it open which version of which book this is, or what its outline is. */
    bool identity_in_doubt;
    bool outline_in_doubt;

    const Version *prior; /* the stored version that this file reloads, or NULL */
};

/* Ends with a type that has no name. */
extern const BookType book_types[];

/* Each appends to a version that is being read. The first part is the book, which has no `holder`. */
Part *version_add_part(Arena *arena, Version *version, const Part *holder, const char *type, const char *label,
                       long line);
ManifestationEntry *version_add_entry(Arena *arena, Version *version, const char *label, long line);

/* The language of the title that stands for a part: its first, unless it has a title only in another. */
const char *part_title_language(const Part *part);
const char *part_title(const Part *part);
const char *part_subtitle(const Part *part);

/* Part 0, and the part at any index or NULL. */
Part *version_book(const Version *version);
Part *version_part(const Version *version, size_t index);

bool version_is_stored(const Version *version);
bool version_has_components(const Version *version);
const List *version_languages(const Version *version);
const List *version_tags(const Version *version);
Place version_place(const Version *version, long line);

/* Its language tags as one text, such as "en+fr" or "zh-Hant", whatever their order. */
const char *version_name(Arena *arena, const Version *version);

/* The first ISBN of an expression, or NULL. */
const char *expression_isbn(const Expression *expression);

/* The versions of a stored book, the master first. */
List versions_of_record(Arena *arena, Work *record);
