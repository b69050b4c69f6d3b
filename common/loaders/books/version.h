/* One language version of a book, read from a file or found in a stored record. A product, which is one record of a
 * feed, is a version too, but may tell only part of one until rules/products has assembled it. */
#pragma once

#include "catalogue/description/description.h"

#define BOOKS_ORIGIN "books"

typedef struct {
    const char *name;        /* the work's type */
    const char *parent_type; /* the type of the serial that it belongs to, or NULL */
} BookType;

typedef struct BookFormat BookFormat;
typedef struct Version Version;

typedef guint64 FieldSet;
#define FIELD_BIT(field) ((FieldSet)1 << (field))
#define EVERY_FIELD (FIELD_BIT(BOOK_FIELD_COUNT) - 1)

enum {
    MOST_FORMATS = 100, /* of a part, and as many languages and links: the rules compare each with each */
};

/* From the most certain to the least. */
typedef enum {
    LANGUAGE_STATED,
    LANGUAGE_BY_OPTION,
    LANGUAGE_UNKNOWN,
} LanguageSource;

/* What a product hints at where it states no availability. */
typedef enum {
    HINT_NONE,
    HINT_CONFIRMED, /* its record is sent as that of a published book */
    HINT_UNKNOWN,   /* its sender says that the status is not known */
} StatusHint;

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
    size_t level;                    /* the depth that it claims, where its holder may be in another record */
    bool reported[BOOK_FIELD_COUNT]; /* the field has had an error, so it is not also missing */

    /* For the rules */
    bool completed;
    const Part *prior;     /* the stored part that a reload replaces with this one, or NULL */
    const Version *source; /* the product or stored version that it was taken from, or NULL */
};

typedef struct {
    const char *value; /* NULL if it is absent or invalid */
    long line;
    const Version *source; /* the product that it was taken from, or NULL */
} Identifier;

/* One of the book's manifestations in a file. */
typedef struct {
    Manifestation *manifestation;
    const char *label;
    long line;
    long isbn_line;
    bool isbn_reported;
    const Version *source; /* as in an Identifier */
} ManifestationEntry;

/* A file's parts have Works of their own, each with the one Expression, until the rules merge them into a record. */
struct Version {
    const BookFormat *format; /* NULL for a stored version */
    Place place;              /* its file, and its number there if the file has several */
    const BookType *type;
    bool master;
    Identifier master_id; /* an ISBN, or a DOI in lower case */
    Identifier issn;
    List entries; /* ManifestationEntry */
    List isbns;   /* Identifier: the entries' valid ones, which the rules list */
    List parts;
    List terms; /* those that wait for terms_resolve */

    /* An error in the file leaves it open which version of which book this is, or what its outline is. */
    bool identity_in_doubt;
    bool outline_in_doubt;
    bool refused; /* it has had an error */

    /* Of a product. Its other ties are the links of its first manifestation. */
    List originals; /* Identifier: what it is a translation of, written as a link's target */
    List series;    /* Identifier: its series' ISSNs */
    LanguageSource language_source;
    StatusHint status_hint;
    FieldSet states;          /* the fields that it has a place for. It leaves the others as they are */
    bool has_some_components; /* its book may have others */

    List products;        /* Version: those that were assembled into this one */
    const Version *prior; /* the stored version that this file reloads, or NULL */
};

/* Ends with a type that has no name. */
extern const BookType book_types[];
const BookType *book_type_named(const char *name);

/* Each appends to a version that is being read. The first part is the book, which has no `holder`. */
Part *version_add_part(Arena *arena, Version *version, const Part *holder, const char *type, const char *label,
                       long line);
ManifestationEntry *version_add_entry(Arena *arena, Version *version, const char *label, long line);

/* Appends to `identifiers`; `value` is not copied. */
void identifier_append(Arena *arena, List *identifiers, const char *value, long line);

/* Appends a ProductLink, unless `links` has it already. Neither string is copied. */
void links_add(Arena *arena, List *links, const char *relation, const char *target);

/* A new manifestation with the values of a stored one, for `expression` if that is not NULL. */
Manifestation *manifestation_copy(Arena *arena, Expression *expression, const Manifestation *stored);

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

/* Where an identifier of `version` stands, and a part's DOI. */
Place identifier_place(const Version *version, const Identifier *identifier);
Place part_doi_place(const Version *version, const Part *part);

/* Its ISBNs, and then its DOI in lower case; as texts. */
List version_identifiers(Arena *arena, const Version *version);

/* The ProductLinks of all its formats. */
List version_links(Arena *arena, const Version *version);

/* What a version in a file is tied to, as texts: its master, its originals and its links' targets. */
List version_named(Arena *arena, const Version *version);

/* Its language tags as one text, such as "en+fr" or "zh-Hant", whatever their order. */
const char *version_name(Arena *arena, const Version *version);

/* The first ISBN of an expression, or NULL. */
const char *expression_isbn(const Expression *expression);

/* The same, or else its DOI. */
const char *expression_identifier(const Expression *expression);

/* "ISBN" or "DOI". */
const char *identifier_kind(const char *identifier);

/* The contributors that a stored version gave to one of its parts. */
List stored_contributors(Arena *arena, const Version *version, const Part *part);

/* The versions of a stored book, the master first. */
List versions_of_record(Arena *arena, Work *record);
