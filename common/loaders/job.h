/* What a loader is given, and what it tells the pipeline besides its problems and what it saves. */
#pragma once

#include "catalogue/catalogue.h"
#include "intake/fetch/fetch.h"
#include "loaders/confirmation.h"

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
    Confirmation *confirmation; /* set by the pipeline, unless the ticket confirms whatever it replaces */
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
    const char *store;
    const struct Delivery *delivery; /* for `cancel`, which alone looks at other messages; see ticket/cancel */
} Job;

bool job_flag(const Job *job, const char *option);
const char *job_text(const Job *job, const char *option, const char *fallback);

/* Sets one of the event's counts besides those that come from history and problems. Call it from `apply`, or from
 * `read` when checking. */
void job_set_count(Job *job, const char *name, size_t count);

/* progress_report, and a check of the deadline. Call it for each record. */
bool job_advance(const Job *job, ProgressStage stage, size_t done, size_t total, GError **error);

/* Describes `input` for a manifestation's files. It enters the store if the ticket commits. */
StoredFile *job_keep_file(Job *job, Arena *arena, const Input *input, const char *name, const char *role);

/* About a record that a ticket would replace or delete. */
typedef struct {
    const char *reference;
    const char *title;  /* or NULL */
    const Work *record; /* as it was fetched; a token confirms it in no other state */
    const char *state;  /* in its place, that of a term or a slug */
    const char *message;
    const char *consequence; /* a sentence that begins the hint */
} Question;

/* The loader goes on as if it were confirmed; if it is not, the pipeline takes all back and asks. */
void job_ask(Job *job, Place place, const Question *question);

/* Asks whether what is at `place` may reload a fetched record. `replaced` completes "This replaces ...". */
void job_note_reload(Job *job, Place place, const Work *record, const char *replaced, const char *message);

/* For the pipeline: forgets what an earlier run of `apply` found; and frees it. */
void findings_reset(Findings *findings);
void findings_clear(Findings *findings);
