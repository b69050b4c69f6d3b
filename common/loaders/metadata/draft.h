/* One record on its way through a split, and what all formats do to it. */
#pragma once

#include "base/deadline.h"
#include "base/limits.h"
#include "intake/input.h"
#include "loaders/metadata/cmr.h"

/* Its texts live in the arena, which is emptied for the next record. */
typedef struct {
    Arena *arena;
    Problems *problems; /* this record's own; an error makes it invalid */
    Place place;
    const char *identifier;
    const char *label;
    GString *xml; /* empty if the record could not be read at all */
    Cmr cmr;
} Draft;

/* One file being split. Its reader fills `draft` and calls `stage`, which empties it, for each record. */
typedef struct Reading Reading;
struct Reading {
    const Input *input;
    const Limits *limits;
    const Deadline *deadline;
    Problems *problems; /* of the file as a whole; an error rejects the ticket */
    Draft draft;
    bool (*stage)(Reading *reading, GError **error);
};

/* Adds a value to the CMR as text_line leaves it. Languages and dates are read, with a warning if they cannot be. */
void draft_add(Draft *draft, CmrKey key, const char *text, DateHabit habit);

/* Any UTF-8 as XML can hold it: in NFC, and without control characters, of which it warns. `field` is where it is. */
const char *draft_clean(Draft *draft, const char *text, const char *field);

/* Appends clean text to the XML, escaped for an element or an attribute, and on one line. */
void draft_write_text(Draft *draft, const char *text);

/* Appends a literal to the XML. */
#define DRAFT_WRITE(draft, markup) g_string_append_len((draft)->xml, "" markup, sizeof(markup) - 1)
