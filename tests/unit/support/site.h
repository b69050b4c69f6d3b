/* A migrated database and a store of a test's own, on the PostgreSQL that $ACCESSION_SERVICES names. */
#pragma once

#include "ticket/pipeline.h"

typedef struct {
    char *name;
    char *url;
    char *folder;
    Database *database;
} Site;

/* Ends the program as skipped if there are no services. */
void site_require_services(void);

/* For cmocka: *state is the Site. It has the terms organization:1, theme:1 and theme:2. */
int site_set_up(void **state);
int site_tear_down(void **state);

/* Runs a ticket, which must complete, of one file with this text, or of none. `options` is JSON. */
void site_load(const Site *site, const char *id, const char *type, const char *text, const char *options);

/* Asserts a query's first value; "(null)" for null. */
void assert_sql(const Site *site, const char *sql, const char *expected);
