/* What a loader is given, and what it tells the pipeline besides its problems and what it saves. */
#pragma once

#include "catalogue/catalogue.h"
#include "intake/fetch/fetch.h"
#include "loaders/progress.h"

/* The settings that loaders read. */
typedef struct {
    char *ilibrary_url; /* a template */
    char *marc_schema;  /* the path of an XSD to use in place of the project's, or "" */
    char *dc_schema;
} LoaderSettings;

/* What one run of Loader.apply left for the pipeline. */
typedef struct {
    json_t *counts;
    GHashTable *kept_files; /* Input, by hash */
    Problems *reloads;
    GPtrArray *reloaded_states; /* the hashes of the records that are reloaded */
    gint64 basis;               /* the run whose staged records were used, which cannot be reverted before this one */
    gint64 reverts;             /* the run that was undone */
} Findings;

typedef struct {
    const LoaderSettings *settings;
    const Limits *limits;
    const Deadline *deadline;
    Fetcher fetcher;
    Progress progress;
    const json_t *options; /* checked against Loader.options; a choice is spelt as it is there */
    GPtrArray *inputs;     /* Input; at least one if the loader takes files */
    bool checking;
    Problems *problems;
    void *state; /* the loader's own */
    Findings findings;
} Job;

bool job_flag(const Job *job, const char *option);
const char *job_text(const Job *job, const char *option, const char *fallback);

/* Sets one of the event's counts besides those that come from history and problems. Call it from `apply`, or from
 * `read` when checking. */
void job_set_count(Job *job, const char *name, size_t count);

/* Says how far a long stage is, in any unit, and checks the deadline. Call it for each record; `total` may be 0. */
bool job_advance(const Job *job, ProgressStage stage, size_t done, size_t total, GError **error);

/* Describes `input` for a manifestation's files. It enters the store if the ticket commits. */
StoredFile *job_keep_file(Job *job, Arena *arena, const Input *input, const char *name, const char *role);

/* Says that what is at `place` reloads a fetched record. The loader goes on as if that were confirmed; if it is not,
 * the pipeline takes all back and asks, with `question` as the message. `replaced` completes "This replaces ...". */
void job_note_reload(Job *job, Place place, const Work *record, const char *replaced, const char *question);

/* For the pipeline: forgets what an earlier run of `apply` found; and frees it. */
void findings_reset(Findings *findings);
void findings_clear(Findings *findings);
