/* An article as its metadata.xml describes it, in the catalogue's structs but not linked up, and how values get there.
 */
#pragma once

#include "base/limits.h"
#include "catalogue/record/model.h"

#include <libxml/tree.h>

typedef struct {
    Work work;
    Expression expression;
    Manifestation manifestation;
    const char *abstract; /* tag soup, which takes half the room of its text and its markup */
    const char *doi;      /* as it was written */
    bool withdrawn;
    bool unpublished; /* its state is pending, or the like */

    /* These had a value that could not be read, which is no reason to erase the one that is stored. */
    struct {
        bool submitted_date, peer_reviewed, number_of_pages, doi, languages;
    } unread;
} Description;

/* An element, or a value of a <field>. */
typedef struct {
    const char *name;
    const char *soup;
    Place place;
} Value;

typedef struct {
    Description *description;
    Arena *arena;
    Arena *scratch;
    Problems *problems;
    const char *today;
    const Limits *limits;
    GHashTable *keywords; /* those seen; made when needed, and the caller's to free */
    const char *doi;      /* normalised */
    long doi_line;
} Describer;

/* In lower case, as the exporter writes it. It lasts as long as both the arena and the element. */
const char *element_name(Arena *arena, const xmlNode *element);

/* Each stores a value where the mapping says, or else among the unmapped fields. */
void describe_element(Describer *describer, Value value);
void describe_field(Describer *describer, Value value);

/* Keeps a value among the unmapped fields, or as a private note if it holds an e-mail address. */
void describe_unmapped(Describer *describer, Value value);

void describe_author(Describer *describer, const xmlNode *element, Place place);

/* Whether a field's value is for the editors alone. */
bool value_is_private(Value value);
