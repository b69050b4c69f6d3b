/* Rules 1, 2, 4 and 7: which book each file belongs to, and which stored version it reloads.
 * In the rules, a `file` is a version that the ticket brings, although one file on disk may hold many. */
#pragma once

#include "loaders/books/inventory.h"
#include "loaders/support/retired_dois.h"

/* What the rules work with, for one batch. */
typedef struct {
    Job *job;
    Arena *arena;
    const Inventory *inventory;
    const RecordSet *fetched; /* NULL when checking */
    RetiredDois *retired;
    GHashTable *unknown_issns; /* those that the ticket has warned of */
    DoiClaims *product_dois;   /* those of the ticket's products so far */
} BookBatch;

/* One book: its files in the ticket and its versions in the catalogue. */
typedef struct {
    Work *record; /* NULL for a new book, until it is merged */
    List files;   /* Version */
    List stored;  /* Version */

    /* Version: all that the book will have, the master first. A file stands in the place of the version it reloads.
     * Translations of a master that is nowhere to be found make a family too, to be compared with each other. */
    List versions;
    bool incomplete; /* a file that belongs here has had an error and is left out */
} Family;

/* Sorts `versions` into families. A file that breaks one of the rules is reported, is `refused`, and joins none. */
List families_gather(const BookBatch *batch, const List *versions);

/* The master's file if the ticket has it, else the stored master; or NULL. */
const Version *family_master(const Family *family);

/* The names of the stored versions that have components and no file in the ticket, joined for a message; or NULL. */
const char *family_absent_versions(Arena *arena, const Family *family);

/* The stored version's expression that has this ISBN or DOI; or NULL. */
const Expression *batch_stored_with(const BookBatch *batch, const char *identifier);

/* A stored expression at any level, in words. */
const char *expression_describe(Arena *arena, const Expression *expression);

void check_one_type(const BookBatch *batch, const Family *family);
void check_english_is_master(const BookBatch *batch, const Family *family);
