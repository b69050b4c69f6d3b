/* A kind of book file. It turns bytes into versions, and reports what cannot be read; it knows no rule.
 * formats/formats.c lists them. */
#pragma once

#include "base/limits.h"
#include "intake/input.h"
#include "loaders/books/version.h"

/* How much one record of a format tells. All but the first are feeds, whose records are products. */
typedef enum {
    TELLS_WHOLE_VERSION,
    TELLS_ONE_FORMAT, /* exactly; a later product with its ISBN replaces it */
    TELLS_SOME,       /* of a version's formats and components; products of one book add to each other */
} BookFormatScope;

/* Why a product gave no version. */
typedef enum {
    LEFT_OUT_SKIPPED,   /* it is no book */
    LEFT_OUT_REFUSED,   /* it has had an error */
    LEFT_OUT_COMPONENT, /* not the product, but something in it that the catalogue has no place for */
} LeftOut;

/* One file being read. */
typedef struct BookReader BookReader;
struct BookReader {
    const BookFormat *format;
    const Input *input;
    const Limits *limits;
    Problems *problems;
    Arena *arena;                 /* for the next version; `take` and `leave_out` may empty it */
    const char *default_language; /* the ticket's, for a product that states none; or NULL */

    /* A format may call this as soon as it has read a component, and its book's languages, so that problems come in
     * the order of the file. */
    void (*end_component)(const BookReader *reader, const Version *version, Part *part);

    /* Gets each version, errors and all: it is as whole as they allow, so that the rules can find more. */
    bool (*take)(BookReader *reader, Version *version, GError **error);

    /* A feed calls this for each product that `take` does not get. */
    void (*leave_out)(BookReader *reader, LeftOut what);
    void *data;
};

struct BookFormat {
    /* Whether the file is meant as this format's, even if it proves unreadable. The first format to say so has it. */
    bool (*recognises)(const Input *input);

    /* Hands each version to reader->take. If there is none, a problem says why. False for a fault of the system. */
    bool (*read)(BookReader *reader, GError **error);

    BookFormatScope scope;
    FieldSet also_states; /* of a feed: the fields that it has a place for, beside those of every feed */

    /* For the rules' messages: what the format calls each field, and the marks around a name, such as "<" and ">".
     * A field with no name here gets a plain one. */
    const char *field_names[BOOK_FIELD_COUNT];
    const char *(*name_of_member)(BookField field); /* may be NULL; for the names that its own table has */
    const char *quotes[2];
};

/* An empty version of the reader's file. `record` counts from 1 where a file has several, and is 0 otherwise. */
Version *book_reader_start(const BookReader *reader, const BookType *type, long record);

bool version_is_product(const Version *version);

/* For a version that comes from a file: "isbn13", and "<isbn13>" in the arena. */
const char *version_field_name(const Version *version, BookField field);
const char *version_quote_field(Arena *arena, const Version *version, BookField field);

/* "title, abstract", in words that belong to no format. */
const char *fields_describe(Arena *arena, FieldSet fields);

/* The same marks around any name. */
const char *version_quote(Arena *arena, const Version *version, const char *name);
