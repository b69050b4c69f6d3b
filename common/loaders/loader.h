/* What a ticket type does. Each is one Loader, and one row of the table in ticket/ticket_types.c. */
#pragma once

#include "loaders/job.h"

typedef enum {
    OPTION_FLAG,           /* true or false */
    OPTION_TEXT,           /* one of `choices`, if it has any */
    OPTION_TEXTS,          /* a list of texts */
    OPTION_INDEXES,        /* a list of numbers from 1 */
    OPTION_ALL_OR_INDEXES, /* the same, or "all" */
    OPTION_ENCODING,       /* a name that iconv knows */
    OPTION_CONFIRMATION,   /* true, false or the token of a needs_confirmation event */
} OptionType;

typedef struct {
    const char *name;
    OptionType type;
    bool required;
    const char *const *choices; /* ends with NULL */
} Option;

/* A function returns false only for a fault of the system. Faults of the input go to job->problems. */
typedef struct {
    const char *type;
    bool takes_files;
    const Option *options; /* besides dry_run and encoding; the last has no name. May be NULL */

    /* Before the transaction, with no database: reads, checks, downloads. May set job->state.
     * `check` runs this alone, with job->checking set; it must then find all that can be found. May be NULL. */
    bool (*read)(Job *job, GError **error);

    /* In the transaction: checks against the catalogue, and writes. It runs even if there are errors already, to find
     * the rest, but then need not write. It runs again after a conflict, so it leaves job->state fit for that.
     * The pipeline takes back what it wrote if the ticket is refused or a dry run. */
    bool (*apply)(Job *job, Catalogue *catalogue, GError **error);

    /* It changes records by SQL, and not through catalogue_save, so the pipeline indexes them for search. */
    bool writes_by_sql;

    /* Its event and ledger row must not repeat what it erases, and files leave the store after its commit. */
    bool erases;

    void (*free_state)(void *state);
} Loader;

/* NULL if it has no such option. */
const Option *loader_option(const Loader *loader, const char *name);
