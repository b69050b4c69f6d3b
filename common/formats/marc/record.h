/* A MARC 21 record in UTF-8, whichever way it was serialised. Its parts live in the context's arena. */
#pragma once

#include "base/arena.h"
#include "base/limits.h"

enum {
    MARC_LEADER_LENGTH = 24
};

/* What catalogues print for a blank, and the fill character. */
#define MARC_MARKS_FOR_BLANK "#\\^|-_."

typedef struct {
    char code;
    const char *text;
} MarcSubfield;

typedef struct {
    char tag[4];
    const char *text; /* of a control field; NULL in a data field */
    char indicators[2];
    List subfields;
} MarcField;

typedef struct {
    const char *leader; /* NULL if it has none */
    List fields;
} MarcRecord;

/* What one record is read and written with. */
typedef struct {
    Arena *arena;
    Problems *problems; /* this record's own; an error makes it invalid */
    Place place;
    const Limits *limits;
    gint64 parts; /* the record's fields and subfields so far */
} MarcContext;

/* Building one. Texts are valid UTF-8 that lives as long as the arena; tags, indicators and codes are any bytes.
 * What is beyond limits.elements is an error, and is left out. */
MarcField *marc_add_control_field(MarcContext *context, MarcRecord *record, const char *tag, const char *text);
MarcField *marc_add_data_field(MarcContext *context, MarcRecord *record, const char *tag, char first, char second);
void marc_add_subfield(MarcContext *context, MarcField *field, char code, const char *text);

bool marc_has_room(const MarcContext *context);
bool marc_is_control_tag(const char *tag);
bool marc_has_tag(const MarcField *field, const char *tag);

/* The first such field, and the text of the first such subfield, or NULL. `field` may be NULL. */
const MarcField *marc_field(const MarcRecord *record, const char *tag);
const char *marc_subfield(const MarcField *field, char code);

/* `c`, or a question mark: that keeps XML well formed, and the schema refuses it in a tag, an indicator or the leader.
 */
char marc_printable(char c);
