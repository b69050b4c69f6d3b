/* The rows of serials workbooks as plain structs, each checked on its own. */
#pragma once

#include "loaders/job.h"
#include "loaders/serials/columns.h"

/* A value that is missing or wrong has been reported, and is NULL or empty here. */
typedef struct {
    const SerialHeader *header;
    Place place;
    bool has_unread_values; /* in a column that is unknown, or has no heading */
    bool unplaceable;       /* its ISSN, its links or its languages cannot be read */

    const char *issn;
    const char *issn_l;
    const char *translation_of;
    const char *other_media;
    const char *doi;
    const Term *medium;
    const Term *availability;
    const Term *igo;
    const Term *periodicity;
    List authors; /* Term */
    List themes;
    List countries;
    List regions;
    List forms;
    List languages; /* these two as in an Expression */
    List language_tags;
    List titles; /* Pair, by language */
    List abstracts;
} SerialRow;

typedef struct {
    Arena *arena;
    List rows;    /* SerialRow, in the workbooks' order; no two have one ISSN */
    List pending; /* Term */
} SerialRows;

/* Reads all the job's files. */
SerialRows *serial_rows_read(Job *job, GError **error);
void serial_rows_free(SerialRows *rows);

bool serial_row_is_master(const SerialRow *row);
const List *serial_row_tags(const SerialRow *row);
Place serial_row_place(const SerialRow *row, SerialField field);
