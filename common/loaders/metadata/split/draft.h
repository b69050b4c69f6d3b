/* One record on its way through a split, and what all formats do to it. */
#pragma once

#include "base/limits.h"
#include "intake/input.h"
#include "loaders/metadata/split/cmr.h"

/* Its texts live in the arena, which is emptied for the next record. */
typedef struct {
    Arena *arena;
    Problems *problems; /* this record's own; an error makes it invalid */
    Place place;
    const char *identifier;
    const char *label;
    GString *xml; /* empty if the record could not be read at all */
    Cmr cmr;
    bool damaged;         /* an error says why its XML is wrong, and the schema would only say so again */
    List unread_elements; /* as in StagedRecord */
} Draft;

/* One file being split. Its reader fills `draft` and calls `stage`, which empties it, for each record. */
typedef struct SplitReading SplitReading;
struct SplitReading {
    const Input *input;
    const Limits *limits;
    Problems *problems;     /* of the file as a whole; an error rejects the ticket */
    size_t skipped;         /* entries that are no records */
    const char *other_kind; /* what the file's records are, if they are not of this format: "UNIMARC" */
    Draft draft;
    bool (*stage)(SplitReading *reading, GError **error);
};

/* Adds a value to the CMR as text_line leaves it. Languages and dates are read, with a warning if they cannot be. */
void draft_add(Draft *draft, CmrKey key, const char *text, DateHabit habit);

/* Warns if a record that could be stored has no label. `source` completes "The record has no ...". */
void draft_check_label(const Draft *draft, const char *source);
