#include "intake/table/grid.h"

#include "base/controls.h"
#include "base/text.h"

enum {
    HEADER_WITHIN_ROWS = 50,
    HEADER_WITHIN_BYTES = 4 * MIB,
    ROWS_BEFORE_COUNTING = 50000,
};

typedef enum {
    SHEET_EMPTY,
    SHEET_SEEKING_HEADER,
    SHEET_READING,
    SHEET_PASSED_OVER,
} SheetState;

struct Grid {
    const Input *input;
    const TableReader *reader;
    GridFeeder feed;
    Grid *counts_for; /* NULL unless it only counts */
    GError **error;
    Arena *lasting;
    Arena *passing; /* the row at hand, or all the rows that may be the header */
    gint64 rows;
    size_t workbook_bytes;
    bool stopped;
    bool any_header;
    bool warned_of_controls;
    char *first_row; /* of the first sheet without a header */
    Place first_row_place;

    Sheet *sheet;
    SheetState state;
    List cells;
    size_t row_bytes;
    List held; /* RawRow */
    GArray *merges;
    Body *body;
};

Grid *grid_new(const Input *input, const TableReader *reader, GridFeeder feed, GError **error)
{
    Grid *grid = g_new0(Grid, 1);
    *grid = (Grid){
        .input = input,
        .reader = reader,
        .feed = feed,
        .error = error,
        .lasting = arena_new(),
        .passing = arena_new(),
        .merges = g_array_new(false, false, sizeof(Merge)),
    };
    return grid;
}

void grid_free(Grid *grid)
{
    if (!grid)
        return;
    body_free(grid->body);
    arena_free(grid->lasting);
    arena_free(grid->passing);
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
    g_clear_pointer(&grid->body, body_free);
    g_array_set_size(grid->merges, 0);
    arena_reset(grid->passing);
}

void grid_merge(Grid *grid, size_t position, long first_row, long last_row)
{
    Merge merge = {position, first_row, last_row};
    if (last_row > first_row && position < SPREADSHEET_COLUMNS)
        g_array_append_val(grid->merges, merge);
}

bool grid_allows_width(Grid *grid, size_t columns, long row)
{
    const TableReader *reader = grid->reader;
    if (grid->stopped || (gint64)columns <= reader->limits->columns)
        return !grid->stopped;
    Place place = {.file = grid->input->name, .sheet = grid->sheet->place.sheet};
    *(place.sheet ? &place.row : &place.line) = row;
    grid->stopped = !LIMIT_ALLOWS(reader->limits, columns, columns, "The number of columns", place, reader->problems);
    problems_hint(reader->problems,
                  "Check that each record is in a row of its own, and remove the columns that are not "
                  "needed.");
    return false;
}

bool grid_allows_sheets(Grid *grid, size_t sheets)
{
    grid->stopped = grid->stopped || !LIMIT_ALLOWS(grid->reader->limits, sheets, sheets, "The number of sheets",
                                                   (Place){.file = grid->input->name}, grid->reader->problems);
    return !grid->stopped;
}

static void add(Grid *grid, RawCell cell)
{
    RawCell *kept = ARENA_NEW(grid->passing, RawCell);
    *kept = cell;
    list_append(grid->passing, &grid->cells, kept);
}

/* A small workbook can name one long text in any number of cells. */
static bool allows_text(Grid *grid, size_t bytes)
{
    const Limits *limits = grid->reader->limits;
    Problems *problems = grid->reader->problems;
    Place place = {.file = grid->input->name, .sheet = grid->sheet->place.sheet};
    grid->row_bytes += bytes;
    grid->workbook_bytes += place.sheet ? bytes : 0;
    grid->stopped = grid->stopped ||
                    !LIMIT_ALLOWS(limits, document_bytes, grid->row_bytes, "The size of a row", place, problems) ||
                    !LIMIT_ALLOWS(limits, unpacked_bytes, grid->workbook_bytes, "The size of the workbook's values",
                                  place, problems);
    return !grid->stopped;
}

/* A text file has had its warning from the decoder. */
static void warn_of_controls(Grid *grid, const char *text)
{
    if (!grid->sheet->place.sheet || grid->warned_of_controls)
        return;
    g_autofree char *interpreted = controls_interpret(text, NULL);
    if (!interpreted)
        return;
    grid->warned_of_controls = true;
    g_autofree char *excerpt = text_excerpt(text_line(grid->passing, text), 60);
    problems_warning(grid->reader->problems, PROBLEM_ENCODING_REPAIRED,
                     (Place){.file = grid->input->name, .sheet = grid->sheet->place.sheet},
                     "The workbook has control characters or colour codes. The first such cell was read as \"%s\".",
                     excerpt);
    problems_hint(grid->reader->problems, "Check the punctuation in the result.");
}

void grid_add_cell(Grid *grid, size_t position, CellKind kind, const char *text)
{
    const char *line =
        *text && !grid->stopped && allows_text(grid, strlen(text)) ? text_line(grid->passing, text) : NULL;
    if (!line)
        return;
    const char *written = g_str_equal(line, text) ? line : arena_strdup(grid->passing, text);
    if (written != line)
        warn_of_controls(grid, text);
    add(grid, (RawCell){position, {NULL, kind, line, written}});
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

static void report_no_header(const Grid *grid, Place place, const char *first_row)
{
    problems_error(grid->reader->problems, PROBLEM_MALFORMED_FILE, place,
                   "No row names the columns %s. The first row is \"%s\".", grid->reader->expected, first_row);
    problems_hint(grid->reader->problems, "Put a header row above the values, with each name in a cell of its own, and "
                                          "check the ticket's type.");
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
        report_no_header(grid, first->place, excerpt);
        return;
    }
    if (grid->sheet->place.sheet) {
        problems_warning(grid->reader->problems, PROBLEM_UNKNOWN_FIELD, grid->sheet->place,
                         "The sheet is ignored, because no row of it names the columns %s.", grid->reader->expected);
        problems_hint(grid->reader->problems, "If it should be loaded, give it a header row.");
    }
    if (!grid->first_row) {
        grid->first_row = g_steal_pointer(&excerpt);
        grid->first_row_place = first->place;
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
    grid->any_header = true;
    grid->body = body_new(grid->lasting, grid->sheet, header, grid->merges, grid->reader);
    if (!grid->reader->start_sheet || grid->reader->start_sheet(grid->sheet, grid->reader->data))
        grid->state = SHEET_READING;
    bool below = false;
    LIST_EACH (RawRow, row, &grid->held) {
        if (grid->state != SHEET_READING || grid->stopped)
            break;
        if (below) {
            grid->stopped = !body_visit_row(grid->body, grid->passing, row, grid->error);
        } else if (row != header && row->cells.count > 1 && row->cells.count * 2 > header->cells.count) {
            problems_warning(grid->reader->problems, PROBLEM_MALFORMED_FILE, row->place,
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
        return grid->reader->wants_sheet(grid->sheet, grid->reader->problems);
    if (grid->sheet->hidden) {
        problems_warning(grid->reader->problems, PROBLEM_UNKNOWN_FIELD, grid->sheet->place,
                         "The sheet is ignored, because it is hidden.");
        problems_hint(grid->reader->problems, "If it should be loaded, unhide it.");
    }
    return !grid->sheet->hidden;
}

static bool pass_over_row(G_GNUC_UNUSED const TableRow *row, G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error)
{
    return true;
}

/* Any other fault is left for the reading itself to find. */
static void count_rows_ahead(Grid *grid)
{
    g_autoptr(Problems) unheard = problems_new();
    TableReader counter = *grid->reader;
    counter.start_sheet = NULL;
    counter.visit_row = pass_over_row;
    counter.problems = unheard;
    g_autoptr(Grid) counting = grid_new(grid->input, &counter, grid->feed, grid->error);
    counting->counts_for = grid;
    grid->stopped |= !grid->feed(grid->input, &counter, counting, grid->error);
}

static bool allows_row(Grid *grid, Place place)
{
    Grid *told = grid->counts_for ? grid->counts_for : grid;
    if (!LIMIT_ALLOWS(told->reader->limits, rows, ++grid->rows, "The number of rows", place, told->reader->problems))
        grid->stopped = told->stopped = true;
    else if (grid->rows == ROWS_BEFORE_COUNTING && !grid->counts_for)
        count_rows_ahead(grid);
    return !grid->stopped;
}

static void take_row(Grid *grid, RawRow *row)
{
    if (!allows_row(grid, row->place))
        return;
    if (grid->state == SHEET_EMPTY)
        grid->state = wants_sheet(grid) ? SHEET_SEEKING_HEADER : SHEET_PASSED_OVER;
    if (grid->state == SHEET_READING) {
        grid->stopped = !grid->counts_for && !body_visit_row(grid->body, grid->passing, row, grid->error);
    } else if (grid->state == SHEET_SEEKING_HEADER) {
        list_append(grid->passing, &grid->held, row);
        if (grid->held.count == HEADER_WITHIN_ROWS || arena_size(grid->passing) > HEADER_WITHIN_BYTES)
            settle_header(grid);
    }
}

bool grid_end_row(Grid *grid, RowShape shape)
{
    const RawCell *last = grid->cells.count > 0 ? grid->cells.items[grid->cells.count - 1] : NULL;
    if (last && grid_allows_width(grid, last->position + 1, shape.number)) {
        RawRow *row = ARENA_NEW(grid->passing, RawRow);
        *row = (RawRow){shape, {.file = grid->input->name, .sheet = grid->sheet->place.sheet}, grid->cells};
        *(row->place.sheet ? &row->place.row : &row->place.line) = shape.number;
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
