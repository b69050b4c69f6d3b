/* Records in the shape that users see: that of `show --json`. Results are new references. */
#pragma once

#include "catalogue/record/model.h"

typedef struct {
    bool with_private;
    bool for_comparing;   /* no stamps, parents or derived values; components have a position */
    const json_t *labels; /* of authors, by term */
} ViewOptions;

/* A work with its expressions and components. Takes the reference to `parent`, which may be NULL. */
json_t *view_record(const Work *work, json_t *parent, const ViewOptions *options);

/* The work's own keys alone, as `parent` carries them. */
json_t *view_work(const Work *work, const ViewOptions *options);

/* A work's `parent`, with that one's in turn, or null. `by_id` has the records that it belongs to. */
json_t *view_parent(const Work *work, GHashTable *by_id, const ViewOptions *options);

/* What record_state gave for a record of any kind, for comparing. */
json_t *view_state(const char *kind, const char *state);
