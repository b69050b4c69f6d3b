/* Writing the catalogue out in one of the trade's formats: from one snapshot, as the public see it, a page at a time.
 */
#pragma once

#include "base/problems.h"
#include "base/system/sink.h"
#include "catalogue/record/model.h"
#include "database/database.h"

typedef struct {
    char *landing_url; /* a template; "" for none, like the next three */
    char *depositor_name;
    char *depositor_email;
    char *registrant;
    gint64 timestamp_digits;
    char *marc_organization;
} ExportSettings;

typedef struct Export Export;

typedef struct {
    const char *name;
    const char *unit;    /* what it writes one of: "product" */
    const char *holds;   /* completes "onix holds only ..." */
    const char *origins; /* of the records that it may hold, as an SQL array; NULL for all, and slugs too */
    bool has_files;      /* several, with names */
    size_t state_size;
    bool is_for_reloading; /* so its texts are not masked, and staff get hidden files too */
    const char *file_name; /* for one that is not several, like the next */
    const char *media_type;

    /* Only `write` is required. `clear` frees what the state holds, however the export ended. */
    bool (*start)(Export *export, GError **error);
    bool (*prepare)(Export *export, const List *page, GError **error);
    bool (*write)(Export *export, const Work *record, GError **error);
    bool (*finish)(Export *export, GError **error);
    void (*clear)(void *state);
} ExportFormat;

/* Ends with NULL. */
extern const ExportFormat *const export_formats[];

const ExportFormat *export_format_find(const char *name, GError **error);

/* A record must pass each of `names`, `ticket` and `since`, unless that is NULL. */
typedef struct {
    const ExportFormat *format;
    const char *const *names; /* ends with NULL */
    const char *ticket;
    const char *since;
    const ExportSettings *settings;
    const char *store;
    bool by_staff;                                         /* and not through the API */
    void (*report)(size_t done, size_t total, void *data); /* of records; or NULL */
    void *data;
} ExportRequest;

typedef struct {
    size_t written; /* in the format's unit */
    size_t files;
    size_t skipped; /* records and versions that the format does not hold */
    size_t skipped_components;
} ExportCounts;

/* What cannot be written is an error in `problems`, whose `detail` has `id`, `title` and `field`; the rest is written.
 * If that is nothing, no file is closed. */
bool export_run(Database *database, const ExportRequest *request, Sink *sink, Problems *problems, ExportCounts *counts,
                GError **error);

/* A new {"format", "counts", "problems"} for an export that has run, with the first `most` of its problems. */
json_t *export_report(const ExportFormat *format, const ExportCounts *counts, Problems *problems, size_t most);
