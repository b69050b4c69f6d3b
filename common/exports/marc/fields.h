/* Building the fields of a MARC record that is to be written, with ISBD's punctuation. */
#pragma once

#include "formats/marc/record.h"

enum {
    LONGEST_FIELD = 9999, /* bytes in ISO 2709, like the next */
    LONGEST_RECORD = 99999,
};

typedef struct {
    Arena *arena;
    MarcRecord record;
    MarcField *field; /* the last one */
} MarcDraft;

void draft_control_field(MarcDraft *draft, const char *tag, const char *text);

/* `indicators` are two characters. */
void draft_field(MarcDraft *draft, const char *tag, const char *indicators);

/* Adds to the last field, after ending its last subfield with `mark`, such as " :". Does nothing if `text` is NULL. */
void draft_subfield(MarcDraft *draft, const char *mark, char code, const char *text);

/* Ends the last subfield with a full stop, unless it has one. */
void draft_full_stop(MarcDraft *draft);

/* As many fields as the text needs, each with a subfield a. All but the first have the indicators `continued`. */
void draft_long_note(MarcDraft *draft, const char *tag, const char *indicators, const char *continued,
                     const char *text);

/* Its bytes in ISO 2709, without its entry in the directory. */
size_t field_length(const MarcField *field);
