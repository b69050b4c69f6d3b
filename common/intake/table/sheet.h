/* A table as its reader gets it: sheets, rows and cells. */
#pragma once

#include "base/arena.h"
#include "base/limits.h"

/* What a workbook made of a value. Every cell of a CSV file is text. */
typedef enum {
    CELL_TEXT,
    CELL_NUMBER, /* in plain digits: "4745574", "0.5"; padded if its format is 0000 or 0000-0000 */
    CELL_DATE, /* "1873-05-01" or "1873-05-01T10:30:00"; "1873-05" or "1873" if its format shows no more; "36:00:00" */
    CELL_BOOLEAN, /* "TRUE" or "FALSE" */
} CellKind;

typedef struct {
    size_t index;        /* its place in Sheet.columns */
    const char *heading; /* as written */
    const char *key;     /* text_key of the heading */
} SheetColumn;

/* It and its strings are valid until table_read returns. */
typedef struct {
    Place place;  /* of the header; before that is found, of the sheet. A CSV file has lines and no sheet */
    List columns; /* SheetColumn: those with a heading, known or not, from left to right. Headings may repeat */
    bool hidden;
    GHashTable *by_key; /* for sheet_column, while the sheet is being read */
} Sheet;

typedef struct {
    const SheetColumn *column;
    CellKind kind;
    const char *text;    /* as text_line leaves it; never NULL */
    const char *written; /* with its line breaks, for text_block */
} Cell;

/* A row below the header that is not empty. It is gone when the visit returns. */
typedef struct {
    const Sheet *sheet;
    Place place;
    List cells; /* Cell: those that have a value and a heading, from left to right */
    bool has_values_without_heading;

    /* What is wrong with this row alone: #N/A in a known column, more values than the header has names. Whatever the
     * visitor leaves here joins the file's problems. */
    Problems *problems;
} TableRow;

typedef struct {
    /* Whether a heading, as its text_key, is one that the caller reads. The header is the row with the most such
     * headings among a sheet's first; title rows above it are skipped. Unknown columns are the caller's to report. */
    bool (*knows_heading)(const char *key, void *data);

    /* Completes "No row names the columns ...": "id and label". */
    const char *expected;

    /* Whether to read a workbook's sheet that is not empty; only its place and `hidden` are set. A sheet that is read
     * must have a header. If NULL, every visible sheet that has a header is read, and the others give a warning. */
    bool (*wants_sheet)(const Sheet *sheet, Problems *problems);

    /* The header is found. False passes over the sheet's rows. May be NULL. */
    bool (*start_sheet)(const Sheet *sheet, void *data);

    /* False stops the reading, with an error. */
    bool (*visit_row)(const TableRow *row, void *data, GError **error);

    void *data;
    const Limits *limits;
    Problems *problems;
} TableReader;

/* The first column with this key, or NULL. */
const SheetColumn *sheet_column(const Sheet *sheet, const char *key);

/* NULL if the cell is empty or `column` is NULL. */
const Cell *table_cell(const TableRow *row, const SheetColumn *column);
const char *table_text(const TableRow *row, const SheetColumn *column);

/* Where a cell is; `column` may be NULL. Its strings are the sheet's. */
Place table_place(const TableRow *row, const SheetColumn *column);

/* An error for the column at `place`, whose heading is a slip of `meant`. */
void table_report_misspelt(Problems *problems, Place place, const char *meant);
