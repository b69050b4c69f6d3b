/* Between a file format and a TableReader: takes cells as the file has them, finds each sheet's header and hands on
 * the rows below it. Positions count from 0, rows and lines from 1. */
#pragma once

#include "intake/input.h"
#include "intake/table/body.h"

typedef struct Grid Grid;

/* Feeds a grid from a file. It returns false only for a fault of the system. */
typedef bool (*GridFeeder)(const Input *input, const TableReader *reader, Grid *grid, GError **error);

/* A fault of the system goes to `error`, and stops the grid. Once a table proves to be long, `feed` is given a second
 * grid, which only counts; so the reader keeps few of the rows of a table that has too many. */
Grid *grid_new(const Input *input, const TableReader *reader, GridFeeder feed, GError **error);
void grid_free(Grid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Grid, grid_free)

/* `name` is NULL for a CSV file. */
void grid_start_sheet(Grid *grid, const char *name, bool hidden);

/* Says that a column's cells are merged from one row to another, so that each of the rows has the first's value.
 * Call it before the sheet's first row. */
void grid_merge(Grid *grid, size_t position, long first_row, long last_row);

/* Whether a row may be this wide. If not, a problem says so and the grid stops. `row` counts from 1. */
bool grid_allows_width(Grid *grid, size_t columns, long row);

/* The same for a workbook's number of sheets. */
bool grid_allows_sheets(Grid *grid, size_t sheets);

/* Cells come from left to right. `text` is copied. */
void grid_add_cell(Grid *grid, size_t position, CellKind kind, const char *text);

/* A cell with no usable value. `fault` completes "The cell ...". */
void grid_add_fault(Grid *grid, size_t position, const char *fault);

/* A cell that shows an error, such as #N/A. */
void grid_add_error(Grid *grid, size_t position, const char *shown);

/* Forgets the cells since the last row. */
void grid_drop_row(Grid *grid);

/* Returns whether more of this sheet is wanted. */
bool grid_end_row(Grid *grid, RowShape shape);
void grid_end_sheet(Grid *grid);

/* Ends the reading, once a problem or the error says why. */
void grid_stop(Grid *grid);

/* The same, for a workbook that cannot be read. `reason` completes "The workbook is damaged: ...". */
void grid_stop_damaged(Grid *grid, const char *reason);

bool grid_stopped(const Grid *grid);

/* After the last sheet: reports a file in which there was no table. */
void grid_finish(Grid *grid);
