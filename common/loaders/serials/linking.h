/* The rules that find each row its work and its expression, new or in the catalogue. */
#pragma once

#include "loaders/serials/rows.h"
#include "loaders/support/doi_claims.h"

/* Whole families of rows, and what the catalogue has under their ISSNs and DOIs. */
typedef struct {
    Job *job;
    Arena *arena;
    const List *rows;
    const RecordSet *fetched; /* NULL when checking */
    DoiClaims *dois;          /* of the whole ticket, each by its SerialRow */
} SerialBatch;

/* An expression, with the rows that are its manifestations. */
typedef struct {
    Expression *expression;
    const SerialRow *lead; /* the row that describes it; NULL if the ticket only adds or reloads other media */
    List rows;             /* the lead first */
} SerialVersion;

/* Returns the SerialVersions, each work's master first. Rows that break a rule are reported and left out. */
List serial_batch_place_rows(const SerialBatch *batch);

/* NULL if the catalogue does not have the ISSN. */
Manifestation *serial_batch_stored(const SerialBatch *batch, const char *issn);
