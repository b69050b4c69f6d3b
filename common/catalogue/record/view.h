/* Records in the shape that users see: that of `show --json`. Results are new references. */
#pragma once

#include "catalogue/record/model.h"

typedef struct {
    bool with_private;
    bool for_comparing;       /* no stamps, parents or derived values; components have a position */
    const json_t *labels;     /* of authors, by term */
    bool without_withdrawals; /* they show only in the availability of what they cover */
} ViewOptions;

/* A work with its expressions and components. Takes the reference to `parent`, which may be NULL. */
json_t *view_record(const Work *work, json_t *parent, const ViewOptions *options);

/* A view in parts, each with its `components` empty. A part belongs in the last one that had a `depth` of one less. */
typedef bool (*PartVisitor)(json_t *part, size_t depth, void *data, GError **error);

/* Visits the parts of what view_record gives, the first at `depth`. Takes the reference to `parent`. */
bool view_each_part(const Work *work, json_t *parent, const ViewOptions *options, size_t depth, PartVisitor visit,
                    void *data, GError **error);

/* The work's own keys alone, as `parent` carries them. */
json_t *view_work(const Work *work, const ViewOptions *options);

/* A work's `parent`, with that one's in turn, or null. `by_id` has the records that it belongs to. */
json_t *view_parent(const Work *work, GHashTable *by_id, const ViewOptions *options);

/* A record or a component that was read from a state, for comparing. */
json_t *view_for_comparing(const Work *work, bool without_withdrawals);
