/* Where a feed's format has each thing that the catalogue takes from it, as a table of paths; see path.h. */
#pragma once

#include "loaders/books/formats/feed/path.h"

/* The paths of a group's fields start at what its heading names. */
typedef enum {
    MAP_END,

    /* A product */
    MAP_REFERENCE,   /* what its sender calls it */
    MAP_NOT_A_BOOK,  /* means why it is skipped */
    MAP_UNSUPPORTED, /* means what it is instead of a whole record */
    MAP_DELETION,
    MAP_FORM,
    MAP_MEDIUM, /* means a term; in Crossref it starts at an ISBN or a date */
    MAP_SUBJECT,
    MAP_SERIES,
    MAP_VOLUME,
    MAP_YEAR_OF_ANNUAL,
    MAP_EDITION,
    MAP_EDITION_NUMBER,
    MAP_PUBLISHER,
    MAP_DATE,
    MAP_ELECTRONIC_DATE,
    MAP_ANNOUNCEMENT, /* a date before which the public may not know of it */
    MAP_STATUS,       /* is, or means, a code of ONIX's list 64 */
    MAP_CONFIRMATION, /* says that the book is out, unless its date says otherwise */
    MAP_SHOP,
    MAP_CONTENTS,
    MAP_RELATION, /* means a ProductLink's relation */
    MAP_COMPONENT,

    /* A product or a component; the first two also a relation */
    MAP_ISBN,
    MAP_DOI,
    MAP_LANDING_URL,
    MAP_LANGUAGE,
    MAP_TITLE,
    MAP_OTHER_TITLE,   /* counts if it names a language that has no title yet */
    MAP_LONE_SUBTITLE, /* one that stands apart from any title */
    MAP_ABSTRACT,
    MAP_CONTRIBUTOR,
    MAP_PAGE_COUNT,
    MAP_ATTACHMENT, /* what the catalogue has no place for, and counts */

    /* A component */
    MAP_KIND,     /* means a work's type */
    MAP_SEQUENCE, /* "2.1"; also of a contributor */
    MAP_DEPTH,
    MAP_NUMBER,
    MAP_FIRST_PAGE,
    MAP_LAST_PAGE,

    /* A title; the last also an abstract */
    MAP_TITLE_TEXT,
    MAP_TITLE_PREFIX,
    MAP_TITLE_REST,
    MAP_SUBTITLE,
    MAP_ORIGINAL_TITLE, /* beside the title; a subtitle after it is its own */
    MAP_TEXT_LANGUAGE,

    /* An abstract or a table of contents: what holds its text */
    MAP_SHOWN_FROM,
    MAP_SHOWN_UNTIL,
    MAP_HOLDS_PLAIN_TEXT, /* says that the text has no markup, though senders say so of markup too */

    /* That text itself, of which there may be one for each language */
    MAP_PLAIN_TEXT, /* says that it has no markup */

    /* A language */
    MAP_LANGUAGE_CODE,
    MAP_SCRIPT,
    MAP_REGION,

    /* A contributor */
    MAP_ROLE, /* is, or means, a code of ONIX's list 17 */
    MAP_NAME,
    MAP_INVERTED_NAME,
    MAP_GIVEN_NAME,
    MAP_FAMILY_PREFIX,
    MAP_FAMILY_NAME,
    MAP_NAME_AFTER_FAMILY,
    MAP_SUFFIX,
    MAP_CORPORATE_NAME,
    MAP_AFFILIATION,
    MAP_ORCID,
    MAP_ISNI,
    MAP_NAME_IDENTIFIER, /* which may be a term's id */

    /* A subject, whose own row may mean its scheme; the first two also a relation to a work */
    MAP_SCHEME,
    MAP_SCHEME_NAME,
    MAP_SUBJECT_CODE,
    MAP_HEADING,
    MAP_WORK_IDENTIFIER,

    /* A series */
    MAP_SERIES_TITLE,
    MAP_SERIES_ISSN, /* may mean its medium, "print" or "electronic" */
    MAP_SERIES_VOLUME,

    /* A date, as one text or in three parts */
    MAP_DATE_TEXT,
    MAP_DATE_FORMAT, /* means how many of its digits count; "0" if it is in another calendar */
    MAP_YEAR,
    MAP_MONTH,
    MAP_DAY,

    MAP_FIELD_COUNT,
} MapField;

/* A field's rows are in the order of preference. A table ends with MAP_END. */
typedef struct {
    MapField field;
    const char *path;
    const char *meaning; /* what a match stands for in place of its text, or NULL */
} MapRow;

typedef struct {
    Element *element;
    const char *meaning;
} Match;

typedef struct {
    Arena *arena;
    Tags *tags;
    List rules[MAP_FIELD_COUNT];
} Mapping;

/* `tables` ends with NULL. An earlier table's rows come first. */
Mapping *mapping_new(const MapRow *const *tables);
void mapping_free(Mapping *mapping);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Mapping, mapping_free)

/* Lists of Match: those of the field's first row that has any, and those of all its rows. */
List mapping_best(const Mapping *mapping, Arena *arena, MapField field, Element *from);
List mapping_every(const Mapping *mapping, Arena *arena, MapField field, Element *from);
