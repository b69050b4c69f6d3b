/* The rows below a sheet's header: gives each value its column, and reports what does not fit. */
#pragma once

#include "intake/table/grid.h"

/* A cell as the file has it. `fault`, unless NULL, completes "The cell ...", and there is no value. */
typedef struct {
    size_t position;
    Cell cell;
    const char *fault;
} RawCell;

typedef struct {
    RowShape shape;
    Place place;
    List cells; /* RawCell, from left to right */
} RawRow;

typedef struct {
    size_t position;
    long first_row;
    long last_row;
} Merge;

typedef struct Body Body;

/* Fills the sheet's place and columns from its header, in `arena`. `merges` is borrowed, and sorted. */
Body *body_new(Arena *arena, Sheet *sheet, const RawRow *header, GArray *merges, const TableReader *reader);
void body_free(Body *body);

/* Hands the row to the reader, and returns what that does. `arena` need only last as long as the call. */
bool body_visit_row(Body *body, Arena *arena, RawRow *row, GError **error);
