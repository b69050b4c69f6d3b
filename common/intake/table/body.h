/* The rows below a sheet's header: gives each value its column, and reports what does not fit. */
#pragma once

#include "intake/table/sheet.h"

enum {
    SPREADSHEET_COLUMNS = 16384, /* as many as a spreadsheet has */
    LONGEST_HEADING = 200,
};

typedef struct {
    long number;
    bool hidden;
    size_t width;       /* in a CSV file, how many values it has, empty ones included */
    long last_line;     /* in a CSV file, if it takes several lines */
    size_t first_width; /* and then, how many values its first line would have as a row */
    size_t later_width; /* and the most that any later line would have */
    size_t later_cells; /* the same without the separators that stand as in prose */
} RowShape;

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
