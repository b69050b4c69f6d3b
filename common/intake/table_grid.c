#include "intake/table_grid.h"

#include "base/text.h"

enum {
    HEADER_WITHIN_ROWS = 50,
    HEADER_WITHIN_BYTES = 4 * MIB,
    LONGEST_HEADING = 200,
};

typedef struct {
    size_t position;
    Cell cell;
    const char *fault;
} RawCell;

typedef struct {
    RowShape shape;
    List cells; /* RawCell */
} RawRow;

typedef struct {
    size_t position;
    long first_row;
    long last_row;
} Merge;

/* What is known of one position in the sheet. */
typedef struct {
    const Column *column;
    bool known;
    bool warned;
    const RawCell *merged;
    long merged_until;
} Slot;

typedef enum {
    SHEET_EMPTY,
    SHEET_SEEKING_HEADER,
    SHEET_READING,
    SHEET_PASSED_OVER,
} SheetState;

struct Grid {
    const Input *input;
    const TableReader *reader;
    GError **error;
    Arena *lasting;
    Arena *passing; /* the row at hand, or all the rows that may be the header */
    Problems *row_problems;
    gint64 rows;
    bool stopped;
    bool any_header;
    char *first_row; /* of the first sheet without a header */
    Place first_row_place;

    Sheet *sheet;
    SheetState state;
    List cells;
    size_t row_bytes;
    List held; /* RawRow */
    GArray *slots;
    GArray *merges;
    guint next_merge;
    size_t header_width;
    size_t usual_width;
    bool warned_of_hidden_rows;
};

Grid *grid_new(const Input *input, const TableReader *reader, GError **error)
{
    Grid *grid = g_new0(Grid, 1);
    *grid = (Grid){
        .input = input,
        .reader = reader,
        .error = error,
        .lasting = arena_new(),
        .passing = arena_new(),
        .row_problems = problems_new(),
        .slots = g_array_new(false, true, sizeof(Slot)),
        .merges = g_array_new(false, false, sizeof(Merge)),
    };
    return grid;
}

void grid_free(Grid *grid)
{
    if (!grid)
        return;
    arena_free(grid->lasting);
    arena_free(grid->passing);
    problems_free(grid->row_problems);
    g_array_unref(grid->slots);
    g_array_unref(grid->merges);
    g_free(grid->first_row);
    g_free(grid);
}

void grid_start_sheet(Grid *grid, const char *name, bool hidden)
{
    grid->sheet = ARENA_NEW(grid->lasting, Sheet);
    grid->sheet->place = (Place){.file = grid->input->name, .sheet = text_line(grid->lasting, name)};
    grid->sheet->hidden = hidden;
    grid->state = SHEET_EMPTY;
    grid->cells = grid->held = (List){0};
    grid->next_merge = 0;
    grid->usual_width = 0;
    grid->warned_of_hidden_rows = false;
    g_array_set_size(grid->slots, 0);
    g_array_set_size(grid->merges, 0);
    arena_reset(grid->passing);
}

void grid_merge(Grid *grid, size_t position, long first_row, long last_row)
{
    Merge merge = {position, first_row, last_row};
    if (last_row > first_row && position < GRID_COLUMNS)
        g_array_append_val(grid->merges, merge);
}

static void add(Grid *grid, RawCell cell)
{
    RawCell *kept = ARENA_NEW(grid->passing, RawCell);
    *kept = cell;
    list_append(grid->passing, &grid->cells, kept);
}

void grid_add_cell(Grid *grid, size_t position, CellKind kind, const char *text)
{
    /* A workbook can name one long text in any number of cells. */
    grid->stopped =
        grid->stopped || !LIMIT_ALLOWS(grid->reader->limits, document_bytes, grid->row_bytes += strlen(text),
                                       "The size of a row", grid->sheet->place, grid->reader->problems);
    const char *line = *text && !grid->stopped ? text_line(grid->passing, text) : NULL;
    if (line)
        add(grid, (RawCell){position,
                            {NULL, kind, line, g_str_equal(line, text) ? line : arena_strdup(grid->passing, text)}});
}

void grid_add_fault(Grid *grid, size_t position, const char *fault)
{
    add(grid, (RawCell){position, {.text = ""}, arena_strdup(grid->passing, fault)});
}

void grid_add_error(Grid *grid, size_t position, const char *shown)
{
    grid_add_fault(grid, position, arena_printf(grid->passing, "shows the error %.20s", shown));
}

void grid_drop_row(Grid *grid)
{
    grid->cells = (List){0};
}

static Place place_of(const Grid *grid, const RawRow *row)
{
    Place place = {.file = grid->sheet->place.file, .sheet = grid->sheet->place.sheet};
    *(place.sheet ? &place.row : &place.line) = row->shape.number;
    return place;
}

static Slot *slot_at(Grid *grid, size_t position)
{
    if (position >= grid->slots->len)
        g_array_set_size(grid->slots, (guint)position + 1);
    return &g_array_index(grid->slots, Slot, position);
}

static const char *column_letters(Arena *arena, size_t position)
{
    const char *letters = "";
    for (size_t rest = position + 1; rest > 0; rest = (rest - 1) / 26)
        letters = arena_printf(arena, "%c%s", (int)('A' + (rest - 1) % 26), letters);
    return letters;
}

/* A value that belongs to no column. In a CSV file it shows that the values before it have slipped. */
static void report_stray_value(Grid *grid, const RawCell *raw, const TableRow *row)
{
    Slot *slot = slot_at(grid, raw->position);
    g_autofree char *value = text_excerpt(raw->cell.text, 60);
    if (!row->place.sheet && raw->position >= grid->header_width) {
        if (problems_have_errors(row->problems))
            return;
        problems_error(row->problems, PROBLEM_MALFORMED_FILE, row->place,
                       "The row has more values than the header has columns (%zu): \"%s\" is left over.",
                       grid->header_width, value);
        problems_hint(row->problems, "Put quotation marks around a value that has the separator in it.");
    } else if (!slot->warned && !raw->fault) {
        slot->warned = true;
        Place place = row->place;
        place.column = column_letters(grid->passing, raw->position);
        problems_warning(grid->reader->problems, PROBLEM_UNKNOWN_FIELD, place,
                         "Column %s has no heading, so its values, such as \"%s\", are ignored.", place.column, value);
        problems_hint(grid->reader->problems, "Give the column a heading, or empty it.");
    }
}

static void check_shape(Grid *grid, const RowShape *shape, const TableRow *row)
{
    Problems *problems = grid->reader->problems;
    if (shape->hidden && !grid->warned_of_hidden_rows) {
        grid->warned_of_hidden_rows = true;
        problems_warning(problems, PROBLEM_INVALID_VALUE, row->place,
                         "The sheet has hidden rows, of which this is the first. They are read like the others.");
        problems_hint(problems, "Delete the rows that should not be loaded.");
    }
    if (shape->last_line > shape->number && shape->line_width == grid->header_width) {
        problems_warning(problems, PROBLEM_MALFORMED_FILE, row->place,
                         "Quotation marks join lines %ld to %ld into one row, though each looks like a row of its own.",
                         shape->number, shape->last_line);
        problems_hint(problems, "If they are separate rows, remove the stray quotation marks.");
    }
    if (grid->usual_width == 0)
        grid->usual_width = MAX(shape->width, grid->header_width);
    if (shape->width > grid->usual_width && !problems_have_errors(row->problems)) {
        problems_warning(problems, PROBLEM_MALFORMED_FILE, row->place,
                         "The row has more separators than the others, so its values may be in the wrong columns.");
        problems_hint(problems, "Put quotation marks around a value that has the separator in it.");
    }
}

static int by_first_row(const void *a, const void *b)
{
    long difference = ((const Merge *)a)->first_row - ((const Merge *)b)->first_row;
    return (difference > 0) - (difference < 0);
}

static int by_position(const void *a, const void *b)
{
    return (int)(*(RawCell *const *)a)->position - (int)(*(RawCell *const *)b)->position;
}

static const RawCell *cell_at(const List *cells, size_t position)
{
    const RawCell *wanted = &(RawCell){.position = position};
    RawCell **found = bsearch((const void *)&wanted, (void *)cells->items, cells->count, sizeof(void *), by_position);
    return found ? *found : NULL;
}

/* Gives the row the values of the merged cells that reach down into it. */
static void fill_merged_cells(Grid *grid, RawRow *row)
{
    for (; grid->next_merge < grid->merges->len; grid->next_merge++) {
        const Merge *merge = &g_array_index(grid->merges, Merge, grid->next_merge);
        if (merge->first_row > row->shape.number)
            break;
        const RawCell *top = merge->first_row == row->shape.number ? cell_at(&row->cells, merge->position) : NULL;
        if (!top || top->fault || !slot_at(grid, merge->position)->known)
            continue;
        RawCell *kept = ARENA_NEW(grid->lasting, RawCell);
        *kept = (RawCell){top->position,
                          {NULL, top->cell.kind, arena_strdup(grid->lasting, top->cell.text),
                           arena_strdup(grid->lasting, top->cell.written)}};
        slot_at(grid, merge->position)->merged = kept;
        slot_at(grid, merge->position)->merged_until = merge->last_row;
    }
    List own = row->cells;
    row->cells = list_copy(grid->passing, &own);
    for (size_t position = 0; position < grid->header_width; position++) {
        const Slot *slot = slot_at(grid, position);
        if (slot->merged_until >= row->shape.number && !cell_at(&own, position))
            list_append(grid->passing, &row->cells, slot->merged);
    }
    qsort((void *)row->cells.items, row->cells.count, sizeof(void *), by_position);
}

/* As where two exports were joined into one file. */
static bool repeats_header(const TableRow *row)
{
    LIST_EACH (const Cell, cell, &row->cells)
        if (!g_str_equal(cell->text, cell->column->heading))
            return false;
    return row->cells.count == row->sheet->columns.count;
}

static void deliver(Grid *grid, RawRow *raw_row)
{
    TableRow row = {.sheet = grid->sheet, .place = place_of(grid, raw_row), .problems = grid->row_problems};
    if (grid->merges->len > 0)
        fill_merged_cells(grid, raw_row);
    LIST_EACH (RawCell, raw, &raw_row->cells) {
        const Slot *slot = slot_at(grid, raw->position);
        raw->cell.column = slot->column;
        if (!slot->column) {
            report_stray_value(grid, raw, &row);
        } else if (!raw->fault) {
            list_append(grid->passing, &row.cells, &raw->cell);
        } else if (slot->known) {
            problems_error(row.problems, PROBLEM_INVALID_VALUE, table_place(&row, slot->column), "The cell %s.",
                           raw->fault);
            problems_hint(row.problems,
                          "Mend the formula and save the workbook from a spreadsheet program, or type the value.");
        }
    }
    if ((row.cells.count > 0 || problems_have_errors(row.problems)) && !repeats_header(&row)) {
        check_shape(grid, &raw_row->shape, &row);
        if (!grid->reader->visit_row(&row, grid->reader->data, grid->error))
            grid->stopped = true;
    }
    if (problems_have_errors(row.problems) || problems_count(row.problems, SEVERITY_WARNING) > 0)
        problems_move(grid->reader->problems, row.problems, false);
}

static size_t count_known_headings(const Grid *grid, const RawRow *row)
{
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    LIST_EACH (const RawCell, raw, &row->cells) {
        g_autofree char *key = strlen(raw->cell.text) <= LONGEST_HEADING ? text_key(raw->cell.text) : NULL;
        if (key && grid->reader->knows_heading(key, grid->reader->data))
            g_hash_table_add(known, g_steal_pointer(&key));
    }
    return g_hash_table_size(known);
}

static void take_header(Grid *grid, const RawRow *header)
{
    grid->any_header = true;
    grid->sheet->place = place_of(grid, header);
    grid->header_width = header->shape.width;
    LIST_EACH (const RawCell, raw, &header->cells) {
        if (raw->fault)
            continue;
        Column *column = ARENA_NEW(grid->lasting, Column);
        *column = (Column){grid->sheet->columns.count, arena_strdup(grid->lasting, raw->cell.text),
                           arena_take(grid->lasting, text_key(raw->cell.text))};
        list_append(grid->lasting, &grid->sheet->columns, column);
        *slot_at(grid, raw->position) = (Slot){column, grid->reader->knows_heading(column->key, grid->reader->data)};
        grid->header_width = MAX(grid->header_width, raw->position + 1);
    }
    g_array_sort(grid->merges, by_first_row);
    if (!grid->reader->start_sheet || grid->reader->start_sheet(grid->sheet, grid->reader->data))
        grid->state = SHEET_READING;
}

static void report_no_header(const Grid *grid, Place place, const char *first_row)
{
    problems_error(grid->reader->problems, PROBLEM_MALFORMED_FILE, place,
                   "No row names the columns %s. The first row is \"%s\".", grid->reader->expected, first_row);
    problems_hint(grid->reader->problems, "Put a header row above the values, and check the ticket's type.");
}

static void pass_over_headless_sheet(Grid *grid)
{
    const RawRow *first = list_first(&grid->held);
    List texts = {0};
    LIST_EACH (const RawCell, raw, &first->cells)
        list_append(grid->passing, &texts, raw->cell.text);
    g_autofree char *joined = list_join(&texts, ", ");
    g_autofree char *excerpt = text_excerpt(joined, 120);
    if (grid->reader->wants_sheet && grid->sheet->place.sheet) {
        report_no_header(grid, place_of(grid, first), excerpt);
        return;
    }
    if (grid->sheet->place.sheet) {
        problems_warning(grid->reader->problems, PROBLEM_UNKNOWN_FIELD, grid->sheet->place,
                         "The sheet is ignored, because no row of it names the columns %s.", grid->reader->expected);
        problems_hint(grid->reader->problems, "If it should be loaded, give it a header row.");
    }
    if (!grid->first_row) {
        grid->first_row = g_steal_pointer(&excerpt);
        grid->first_row_place = place_of(grid, first);
    }
}

static void settle_header(Grid *grid)
{
    const RawRow *header = NULL;
    size_t most = 0;
    LIST_EACH (const RawRow, row, &grid->held) {
        size_t known = count_known_headings(grid, row);
        header = known > most ? row : header;
        most = MAX(most, known);
    }
    grid->state = SHEET_PASSED_OVER;
    if (!header) {
        pass_over_headless_sheet(grid);
        return;
    }
    take_header(grid, header);
    bool below = false;
    LIST_EACH (RawRow, row, &grid->held) {
        if (grid->state != SHEET_READING || grid->stopped)
            break;
        if (below) {
            deliver(grid, row);
        } else if (row != header && row->cells.count > 1 && row->cells.count * 2 > header->cells.count) {
            problems_warning(grid->reader->problems, PROBLEM_MALFORMED_FILE, place_of(grid, row),
                             "The row is ignored, because it stands above the header.");
            problems_hint(grid->reader->problems, "If it should be loaded, move it below the header.");
        }
        below |= row == header;
    }
}

static bool wants_sheet(const Grid *grid)
{
    if (!grid->sheet->place.sheet)
        return true;
    if (grid->reader->wants_sheet)
        return grid->reader->wants_sheet(grid->sheet, grid->reader->data);
    if (grid->sheet->hidden) {
        problems_warning(grid->reader->problems, PROBLEM_UNKNOWN_FIELD, grid->sheet->place,
                         "The sheet is ignored, because it is hidden.");
        problems_hint(grid->reader->problems, "If it should be loaded, unhide it.");
    }
    return !grid->sheet->hidden;
}

static void take_row(Grid *grid, RawRow *row)
{
    const TableReader *reader = grid->reader;
    if (!LIMIT_ALLOWS(reader->limits, rows, ++grid->rows, "The number of rows", place_of(grid, row),
                      reader->problems)) {
        grid->stopped = true;
        return;
    }
    if (grid->state == SHEET_EMPTY)
        grid->state = wants_sheet(grid) ? SHEET_SEEKING_HEADER : SHEET_PASSED_OVER;
    if (grid->state == SHEET_READING) {
        deliver(grid, row);
    } else if (grid->state == SHEET_SEEKING_HEADER) {
        list_append(grid->passing, &grid->held, row);
        if (grid->held.count == HEADER_WITHIN_ROWS || arena_size(grid->passing) > HEADER_WITHIN_BYTES)
            settle_header(grid);
    }
}

bool grid_end_row(Grid *grid, RowShape shape)
{
    if (grid->cells.count > 0 && !grid->stopped) {
        RawRow *row = ARENA_NEW(grid->passing, RawRow);
        *row = (RawRow){shape, grid->cells};
        grid->cells = (List){0};
        take_row(grid, row);
    }
    if (grid->state != SHEET_SEEKING_HEADER && arena_size(grid->passing) > 0)
        arena_reset(grid->passing);
    grid->row_bytes = 0;
    grid->cells = (List){0};
    return !grid->stopped && grid->state != SHEET_PASSED_OVER;
}

void grid_end_sheet(Grid *grid)
{
    if (grid->state == SHEET_SEEKING_HEADER && !grid->stopped)
        settle_header(grid);
}

void grid_stop(Grid *grid)
{
    grid->stopped = true;
}

void grid_stop_damaged(Grid *grid, const char *reason)
{
    if (!grid->stopped)
        problems_error(grid->reader->problems, PROBLEM_MALFORMED_FILE, (Place){.file = grid->input->name},
                       "The workbook is damaged: %s.", reason);
    grid->stopped = true;
}

bool grid_stopped(const Grid *grid)
{
    return grid->stopped;
}

void grid_finish(Grid *grid)
{
    if (grid->stopped || grid->any_header)
        return;
    if (grid->first_row)
        report_no_header(grid, grid->first_row_place, grid->first_row);
    else if (!grid->reader->wants_sheet)
        problems_error(grid->reader->problems, PROBLEM_MALFORMED_FILE, (Place){.file = grid->input->name},
                       "The file has no rows.");
}
