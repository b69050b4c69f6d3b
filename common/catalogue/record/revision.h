/* How a record differs from the one that was fetched, and so which of its rows must be written. */
#pragma once

#include "catalogue/record/rows.h"

/* A copy of the record's rows, in `arena`, that no later change to the record reaches. */
Original *original_of(Arena *arena, const Work *record);

/* A hash of the values that a load may replace. It lasts as long as the original. */
const char *original_digest(Original *original);

const List *original_rows(const Original *original);

/* Its root's own values. Its expressions and components are not the original's. */
const Work *original_root(const Original *original);

/* The unit of change is a work with all that hangs from it, its components aside. */
typedef struct {
    List works; /* ids, as texts: those that are new, changed, moved or gone, and all that hold them */
    List gone;  /* the same: those of them that the record no longer has */
    List rows;  /* StoredRow: those that the others have now, owners first */
    bool is_whole;
} Revision;

/* Compares a fetched record, all of whose rows have ids, with its original. If they are alike, `works` is empty.
 * Rows that are as they were keep their stamps, and the others get `now`. */
Revision revision_of(Arena *arena, Work *record, Stamps now);

/* Gives the rows of a new record those stamps that they lack. */
void stamp_new_rows(const List *rows, Stamps now);
