/* An export under way, as its format sees it. */
#pragma once

#include "base/values/moment.h"
#include "catalogue/query/selection.h"
#include "catalogue/record/model.h"
#include "exports/export.h"

struct Export {
    const ExportRequest *request;
    const Query *query;
    Selection selection;
    Moment started;
    Sink *sink;
    GString *bytes; /* of a format with one file: what it appends here goes to the sink */
    Problems *problems;
    ExportCounts *counts;
    void *state; /* the format's own, zeroed at the start */

    /* Of the page */
    Arena *arena;
    GHashTable *parents; /* Work, by id */
    json_t *labels;
};

/* The record that a root belongs to, or NULL. */
const Work *export_parent(const Export *export, const Work *record);

/* NULL for no term. */
const char *export_label(const Export *export, const Term *term);

/* Passes `bytes` on if enough have gathered. That is done after each record in any case. */
bool export_flush(Export *export, GError **error);

/* Closes the sink's open file, and counts it. */
bool export_close_file(Export *export, GError **error);

/* For a format with files: writes one. */
bool export_file(Export *export, const char *name, const GString *content, GError **error);
