/* A language version on its way out, and what the formats all want to know of it. Results are in the page's arena. */
#pragma once

#include "exports/running.h"

typedef struct {
    Export *export;
    Arena *arena;
    const Work *record;
    const Expression *expression;
    const char *name; /* "en+fr" */
    List formats;     /* Manifestation, by ISBN, so that the order in which they were loaded does not show */
    bool is_refused;
} Outgoing;

/* The record's versions: the master, and then the others by name. */
List outgoing_versions(Export *export, const Work *record);

/* The version's expression of a component; NULL if the version has no components. */
const Expression *outgoing_part(const Outgoing *version, const Work *component);

/* The ISBN or ISSN of its first format that has one; or NULL. */
const char *outgoing_number(const Outgoing *version);

/* The publisher's name, or NULL. */
const char *outgoing_publisher(const Outgoing *version, const Manifestation *format);

/* The edition's number, else its year; or NULL. A statement counts only if it is no more than one of these. */
const char *outgoing_edition_number(const Outgoing *version);

/* Its statement, else its year; or NULL. */
const char *outgoing_edition_statement(const Outgoing *version);

/* Problems with the version. `field` is a key of `show --json`. A version is refused once, for the first reason. */
void outgoing_refuse(Outgoing *version, ProblemCode code, const char *field, const char *hint, const char *format, ...)
    G_GNUC_PRINTF(5, 6);
void outgoing_warn(const Outgoing *version, ProblemCode code, const char *field, const char *hint, const char *format,
                   ...) G_GNUC_PRINTF(5, 6);

typedef struct {
    const char *language; /* the key under which it is kept */
    const char *title;
    const char *subtitle;
} Title;

/* The one in its first language, else its work's, else the first by language. */
Title title_of(Arena *arena, const Expression *expression);

/* Pairs by language: the one that is kept under `first`, if any, and then the rest by their keys. */
List texts_in_order(Arena *arena, const List *texts, const char *first);

/* What is NULL is not known. */
typedef struct {
    const Expression *serial; /* of one that the catalogue has: its version in the book's language, else its master */
    const char *title;
    const char *issn;
    const char *numbering; /* the book's volume, issue or number; with no series, that is its `part` too */
    const char *part;      /* which volume it is of a work that has its own title */
} SeriesStatement;

/* The version of a serial in the languages of a book or an issue, or in its first; else the master; or NULL. */
const Expression *outgoing_serial_version(const Outgoing *version, const Work *serial);

SeriesStatement outgoing_series(const Outgoing *version);

/* Whether the two have the same languages in the same order. */
bool has_languages_of(const Expression *expression, const Expression *other);

/* The first of a component's formats that says where it is in its book, or NULL. */
const Manifestation *format_with_pages(const Expression *expression);

/* For a code or a tag: the code in ONIX's list 74, and in MARC's. Each is "mis" for a language that the list lacks. */
const char *onix_language(const char *language);
const char *marc_language(const char *language);
