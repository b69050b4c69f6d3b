/* Excel 97-2003 workbooks, after [MS-XLS]. FreeXL is no help: it takes a formula's result for an empty cell. */
#include "base/text.h"
#include "intake/table/compound.h"
#include "intake/table/formats.h"
#include "intake/table/number.h"

enum {
    RECORD_FORMULA = 0x0006,
    RECORD_EOF = 0x000A,
    RECORD_DATE_1904 = 0x0022,
    RECORD_FILE_PASS = 0x002F,
    RECORD_CONTINUE = 0x003C,
    RECORD_BOUND_SHEET = 0x0085,
    RECORD_MUL_RK = 0x00BD,
    RECORD_RSTRING = 0x00D6,
    RECORD_XF = 0x00E0,
    RECORD_MERGE_CELLS = 0x00E5,
    RECORD_SST = 0x00FC,
    RECORD_LABEL_SST = 0x00FD,
    RECORD_NUMBER = 0x0203,
    RECORD_LABEL = 0x0204,
    RECORD_BOOL_ERR = 0x0205,
    RECORD_STRING = 0x0207,
    RECORD_ROW = 0x0208,
    RECORD_RK = 0x027E,
    RECORD_FORMAT = 0x041E,
    RECORD_BOF = 0x0809,
};

enum {
    BIFF_8 = 0x0600,
    SHEET_ROWS = 65536,
    TEXT_IS_WIDE = 0x01,
    TEXT_HAS_PHONETICS = 0x04,
    TEXT_HAS_RUNS = 0x08,
    ROW_IS_HIDDEN = 0x20,
};

/* Reads records. Past the end of one that is not continued it gives zeros, and is `broken`. */
typedef struct {
    const GByteArray *stream;
    size_t at;
    size_t record_end;
    size_t allowance; /* of bytes, so that sheets that overlap cannot multiply the work */
    bool broken;
} RecordCursor;

typedef struct {
    const char *name;
    guint32 offset;
    bool hidden;
} XlsSheet;

typedef enum {
    HOLDS_NUMBER,
    HOLDS_TEXT,
    HOLDS_BOOLEAN,
    HOLDS_ERROR,
} Holds;

typedef struct {
    guint16 row;
    guint16 column;
    guint16 style;
    guint8 holds;
    union {
        double number;
        const char *text;
    };
} StoredCell;

typedef struct {
    RecordCursor cursor;
    Grid *grid;
    Arena *arena;
    NumberFormats *formats;
    List sheets;
    List shared_texts;
    GArray *cells;
    guint8 hidden_rows[SHEET_ROWS / 8];
} XlsWorkbook;

/* Moves to the next record, and returns its type. */
static guint next_record(RecordCursor *cursor)
{
    size_t start = cursor->record_end;
    size_t length = start + 4 <= cursor->stream->len ? little_endian_16(cursor->stream->data + start + 2) + 4U : 4;
    cursor->broken |= start + length > cursor->stream->len || length > cursor->allowance;
    if (cursor->broken)
        return RECORD_EOF;
    cursor->allowance -= length;
    cursor->at = start + 4;
    cursor->record_end = start + length;
    return little_endian_16(cursor->stream->data + start);
}

static guint8 read_8(RecordCursor *cursor)
{
    while (!cursor->broken && cursor->at == cursor->record_end)
        if (next_record(cursor) != RECORD_CONTINUE)
            cursor->broken = true;
    return cursor->broken ? 0 : cursor->stream->data[cursor->at++];
}

static guint16 read_16(RecordCursor *cursor)
{
    guint8 low = read_8(cursor);
    return (guint16)(low | read_8(cursor) << 8);
}

static guint32 read_32(RecordCursor *cursor)
{
    guint32 low = read_16(cursor);
    return low | (guint32)read_16(cursor) << 16;
}

static guint64 read_64(RecordCursor *cursor)
{
    guint64 low = read_32(cursor);
    return low | (guint64)read_32(cursor) << 32;
}

static void skip(RecordCursor *cursor, guint64 bytes)
{
    for (; bytes > 0 && !cursor->broken; bytes--)
        read_8(cursor);
}

static const char *read_text(XlsWorkbook *workbook, guint length)
{
    RecordCursor *cursor = &workbook->cursor;
    guint8 flags = read_8(cursor);
    guint64 trailer = flags & TEXT_HAS_RUNS ? read_16(cursor) * 4U : 0;
    trailer += flags & TEXT_HAS_PHONETICS ? read_32(cursor) : 0;
    g_autoptr(GString) text = g_string_sized_new(length);
    gunichar high = 0;
    for (guint i = 0; i < length && !cursor->broken; i++) {
        /* Where a text goes on in the next record, it says anew how wide its characters are. */
        if (cursor->at == cursor->record_end)
            flags = read_8(cursor);
        gunichar unit = flags & TEXT_IS_WIDE ? read_16(cursor) : read_8(cursor);
        if (high && unit >= 0xDC00 && unit <= 0xDFFF)
            unit = 0x10000 + ((high & 0x3FF) << 10) + (unit & 0x3FF);
        high = unit >= 0xD800 && unit < 0xDC00 ? unit : 0;
        if (unit && !high)
            g_string_append_unichar(text, g_unichar_validate(unit) ? unit : 0xFFFD);
    }
    skip(cursor, trailer);
    return arena_strdup(workbook->arena, text->str);
}

static void read_shared_texts(XlsWorkbook *workbook)
{
    RecordCursor *cursor = &workbook->cursor;
    skip(cursor, 4);
    for (guint32 count = read_32(cursor); count > 0 && !cursor->broken; count--)
        list_append(workbook->arena, &workbook->shared_texts, read_text(workbook, read_16(cursor)));
}

static void read_sheet_entry(XlsWorkbook *workbook)
{
    RecordCursor *cursor = &workbook->cursor;
    XlsSheet *sheet = ARENA_NEW(workbook->arena, XlsSheet);
    sheet->offset = read_32(cursor);
    sheet->hidden = (read_8(cursor) & 3) != 0;
    bool has_cells = read_8(cursor) == 0;
    sheet->name = text_line(workbook->arena, read_text(workbook, read_8(cursor)));
    cursor->broken |= !sheet->name;
    if (has_cells && grid_allows_sheets(workbook->grid, workbook->sheets.count + 1))
        list_append(workbook->arena, &workbook->sheets, sheet);
}

/* Reads what all sheets share. Returns what the file is, if that cannot be read; else NULL. */
static const char *read_globals(XlsWorkbook *workbook)
{
    RecordCursor *cursor = &workbook->cursor;
    if (next_record(cursor) != RECORD_BOF || read_16(cursor) != BIFF_8)
        return "a workbook of Excel 95 or earlier";
    for (guint type = 0; (type = next_record(cursor)) != RECORD_EOF;) {
        if (type == RECORD_FILE_PASS)
            return "an encrypted workbook";
        if (type == RECORD_DATE_1904 && read_16(cursor) == 1) {
            number_formats_use_1904(workbook->formats);
        } else if (type == RECORD_FORMAT) {
            guint id = read_16(cursor);
            number_formats_define(workbook->formats, id, read_text(workbook, read_16(cursor)));
        } else if (type == RECORD_XF) {
            skip(cursor, 2);
            number_formats_add_style(workbook->formats, read_16(cursor));
        } else if (type == RECORD_BOUND_SHEET) {
            read_sheet_entry(workbook);
        } else if (type == RECORD_SST) {
            read_shared_texts(workbook);
        }
    }
    return NULL;
}

static double double_from(guint64 bits)
{
    double number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* An RK number is an integer or the top of a double, in 30 bits, and perhaps a hundred times too large. */
static double read_rk(RecordCursor *cursor)
{
    guint32 bits = read_32(cursor);
    double number = bits & 2 ? (double)(gint32)(bits & ~3U) / 4 : double_from((guint64)(bits & ~3U) << 32);
    return bits & 1 ? number / 100 : number;
}

static void hold_text(StoredCell *cell, Holds holds, const char *text)
{
    cell->holds = (guint8)holds;
    cell->text = text;
}

static void hold_boolean_or_error(StoredCell *cell, guint8 value, bool is_error)
{
    static const char *const errors[] = {[0x00] = "#NULL!", [0x07] = "#DIV/0!", [0x0F] = "#VALUE!", [0x17] = "#REF!",
                                         [0x1D] = "#NAME?", [0x24] = "#NUM!",   [0x2A] = "#N/A"};
    if (is_error)
        hold_text(cell, HOLDS_ERROR, value < G_N_ELEMENTS(errors) && errors[value] ? errors[value] : "#N/A");
    else
        hold_text(cell, HOLDS_BOOLEAN, value ? "TRUE" : "FALSE");
}

static void read_formula_result(RecordCursor *cursor, StoredCell *cell)
{
    enum {
        RESULT_TEXT,
        RESULT_BOOLEAN,
        RESULT_ERROR
    };
    guint64 bits = read_64(cursor);
    guint8 result = (guint8)bits;
    if (bits >> 48 != 0xFFFF)
        cell->number = double_from(bits);
    else if (result == RESULT_BOOLEAN || result == RESULT_ERROR)
        hold_boolean_or_error(cell, (guint8)(bits >> 16), result == RESULT_ERROR);
    else
        hold_text(cell, HOLDS_TEXT, ""); /* a text follows in a record of its own */
}

static void read_cell(XlsWorkbook *workbook, guint type)
{
    RecordCursor *cursor = &workbook->cursor;
    StoredCell cell = {.row = read_16(cursor), .holds = HOLDS_NUMBER};
    cell.column = read_16(cursor);
    cell.style = read_16(cursor);
    if (type == RECORD_NUMBER) {
        cell.number = double_from(read_64(cursor));
    } else if (type == RECORD_RK || type == RECORD_MUL_RK) {
        cell.number = read_rk(cursor);
    } else if (type == RECORD_FORMULA) {
        read_formula_result(cursor, &cell);
    } else if (type == RECORD_BOOL_ERR) {
        guint8 value = read_8(cursor);
        hold_boolean_or_error(&cell, value, read_8(cursor) != 0);
    } else if (type == RECORD_LABEL_SST) {
        guint32 index = read_32(cursor);
        cursor->broken |= index >= workbook->shared_texts.count;
        hold_text(&cell, HOLDS_TEXT, cursor->broken ? "" : workbook->shared_texts.items[index]);
    } else {
        hold_text(&cell, HOLDS_TEXT, read_text(workbook, read_16(cursor)));
    }
    g_array_append_val(workbook->cells, cell);
    while (type == RECORD_MUL_RK && !cursor->broken && cursor->record_end - cursor->at >= 8) {
        cell.column++;
        cell.style = read_16(cursor);
        cell.number = read_rk(cursor);
        g_array_append_val(workbook->cells, cell);
    }
}

static void read_merged_ranges(XlsWorkbook *workbook)
{
    RecordCursor *cursor = &workbook->cursor;
    for (guint count = read_16(cursor); count > 0 && !cursor->broken; count--) {
        long top = read_16(cursor);
        long bottom = read_16(cursor);
        grid_merge(workbook->grid, read_16(cursor), top + 1, bottom + 1);
        skip(cursor, 2);
    }
}

static void read_sheet_record(XlsWorkbook *workbook, guint type)
{
    RecordCursor *cursor = &workbook->cursor;
    GArray *cells = workbook->cells;
    switch (type) {
    case RECORD_NUMBER:
    case RECORD_RK:
    case RECORD_MUL_RK:
    case RECORD_FORMULA:
    case RECORD_BOOL_ERR:
    case RECORD_LABEL_SST:
    case RECORD_LABEL:
    case RECORD_RSTRING:
        read_cell(workbook, type);
        break;
    case RECORD_STRING:
        if (cells->len > 0)
            hold_text(&g_array_index(cells, StoredCell, cells->len - 1), HOLDS_TEXT,
                      read_text(workbook, read_16(cursor)));
        break;
    case RECORD_ROW: {
        guint row = read_16(cursor);
        skip(cursor, 10);
        if (read_8(cursor) & ROW_IS_HIDDEN)
            workbook->hidden_rows[row / 8] |= (guint8)(1U << row % 8);
        break;
    }
    case RECORD_MERGE_CELLS:
        read_merged_ranges(workbook);
        break;
    default:
        break;
    }
}

static int in_reading_order(const void *a, const void *b)
{
    const StoredCell *first = a;
    const StoredCell *second = b;
    return first->row != second->row ? first->row - second->row : first->column - second->column;
}

static void hand_on_cells(XlsWorkbook *workbook)
{
    Grid *grid = workbook->grid;
    g_array_sort(workbook->cells, in_reading_order);
    for (guint i = 0; i < workbook->cells->len; i++) {
        const StoredCell *cell = &g_array_index(workbook->cells, StoredCell, i);
        bool is_last = i + 1 == workbook->cells->len;
        if (!is_last && in_reading_order(cell, cell + 1) == 0)
            continue;
        if (cell->holds == HOLDS_NUMBER)
            grid_add_number(grid, cell->column, cell->number, workbook->formats, cell->style);
        else if (cell->holds == HOLDS_ERROR)
            grid_add_error(grid, cell->column, cell->text);
        else
            grid_add_cell(grid, cell->column, cell->holds == HOLDS_TEXT ? CELL_TEXT : CELL_BOOLEAN, cell->text);
        bool hidden = workbook->hidden_rows[cell->row / 8] >> cell->row % 8 & 1;
        if ((is_last || cell[1].row != cell->row) && !grid_end_row(grid, (RowShape){cell->row + 1, hidden}))
            return;
    }
}

static void read_sheet(XlsWorkbook *workbook, const XlsSheet *sheet)
{
    RecordCursor *cursor = &workbook->cursor;
    g_array_set_size(workbook->cells, 0);
    memset(workbook->hidden_rows, 0, sizeof workbook->hidden_rows);
    grid_start_sheet(workbook->grid, sheet->name, sheet->hidden);
    cursor->record_end = sheet->offset;
    if (next_record(cursor) != RECORD_BOF)
        cursor->broken = true;
    /* A chart lies inside its sheet, between a BOF and an EOF of its own. */
    for (int depth = 1; depth > 0 && !cursor->broken;) {
        guint type = next_record(cursor);
        depth += (type == RECORD_BOF) - (type == RECORD_EOF);
        if (depth == 1)
            read_sheet_record(workbook, type);
    }
    if (!cursor->broken) {
        hand_on_cells(workbook);
        grid_end_sheet(workbook->grid);
    }
}

static GByteArray *workbook_stream(GBytes *file)
{
    GByteArray *stream = compound_file_stream(file, "Workbook");
    return stream ? stream : compound_file_stream(file, "Book");
}

bool table_read_xls(const Input *input, const TableReader *reader, Grid *grid, GError **error)
{
    Place place = {.file = input->name};
    if (!LIMIT_ALLOWS(reader->limits, document_bytes, input->size, "The workbook's size", place, reader->problems)) {
        grid_stop(grid);
        return true;
    }
    g_autoptr(GBytes) file = input_bytes(input, error);
    if (!file)
        return false;
    g_autoptr(GByteArray) stream = workbook_stream(file);
    if (!stream) {
        grid_stop_damaged(grid, "its sheets cannot be found, and it may have been cut short");
        return true;
    }

    g_autoptr(Arena) arena = arena_new();
    g_autoptr(NumberFormats) formats = number_formats_new();
    g_autoptr(GArray) cells = g_array_new(false, false, sizeof(StoredCell));
    XlsWorkbook workbook = {{stream, .allowance = stream->len}, grid, arena, formats, .cells = cells};
    const char *unreadable = read_globals(&workbook);
    if (unreadable) {
        problems_error(reader->problems, PROBLEM_MALFORMED_FILE, place, "The file is %s, which cannot be read.",
                       unreadable);
        problems_hint(reader->problems, "Save it as .xlsx, without a password.");
        grid_stop(grid);
    }
    LIST_EACH (const XlsSheet, sheet, &workbook.sheets)
        if (!workbook.cursor.broken && !grid_stopped(grid))
            read_sheet(&workbook, sheet);
    if (workbook.cursor.broken)
        grid_stop_damaged(grid, "one of its records cannot be read");
    return !*error;
}
