#include "intake/table/body.h"

#include "base/text.h"

/* What is known of one position in the sheet. */
typedef struct {
    const SheetColumn *column;
    bool known;
    bool warned;
    RawCell merged; /* owns its texts */
    long merged_until;
} ColumnSlot;

struct Body {
    const TableReader *reader;
    const Sheet *sheet;
    Arena *arena; /* the row's */
    Problems *row_problems;
    GArray *slots;
    const GArray *merges;
    guint next_merge;
    size_t header_width;
    size_t usual_width;
    bool warned_of_hidden_rows;
};

static void clear_slot(void *data)
{
    const ColumnSlot *slot = data;
    g_free((char *)slot->merged.cell.text);
    g_free((char *)slot->merged.cell.written);
}

static ColumnSlot *slot_at(Body *body, size_t position)
{
    if (position >= body->slots->len)
        g_array_set_size(body->slots, (guint)position + 1);
    return &g_array_index(body->slots, ColumnSlot, position);
}

static const char *column_letters(Arena *arena, size_t position)
{
    const char *letters = "";
    for (size_t rest = position + 1; rest > 0; rest = (rest - 1) / 26)
        letters = arena_printf(arena, "%c%s", (int)('A' + (rest - 1) % 26), letters);
    return letters;
}

/* A value that belongs to no column. In a CSV file it shows that the values before it have slipped. */
static void report_stray_value(Body *body, const RawCell *raw, const TableRow *row)
{
    ColumnSlot *slot = slot_at(body, raw->position);
    g_autofree char *value = text_excerpt(raw->cell.text, 60);
    if (!row->place.sheet && raw->position >= body->header_width) {
        if (problems_have_errors(row->problems))
            return;
        problems_error(row->problems, PROBLEM_MALFORMED_FILE, row->place,
                       "The row has more values than the header has columns (%zu): \"%s\" is left over.",
                       body->header_width, value);
        problems_hint(row->problems, "Put quotation marks around a value that has the separator in it.");
    } else if (!slot->warned && !raw->fault) {
        slot->warned = true;
        Place place = row->place;
        place.column = column_letters(body->arena, raw->position);
        problems_warning(body->reader->problems, PROBLEM_UNKNOWN_FIELD, place,
                         "Column %s has no heading, so its values, such as \"%s\", are ignored.", place.column, value);
        problems_hint(body->reader->problems, "Give the column a heading, or empty it.");
    }
}

static void check_shape(Body *body, const RowShape *shape, const TableRow *row)
{
    Problems *problems = body->reader->problems;
    if (shape->hidden && !body->warned_of_hidden_rows) {
        body->warned_of_hidden_rows = true;
        problems_warning(problems, PROBLEM_INVALID_VALUE, row->place,
                         "The sheet has hidden rows, of which this is the first. They are read like the others.");
        problems_hint(problems, "Delete the rows that should not be loaded.");
    }
    if (MIN(shape->first_width, shape->later_width) >= body->header_width) {
        bool is_sure = shape->later_cells >= MAX(body->header_width, 2);
        (is_sure ? problems_error : problems_warning)(
            problems, PROBLEM_MALFORMED_FILE, row->place,
            "Quotation marks join lines %ld to %ld into one row, though they look like separate rows.", shape->number,
            shape->last_line);
        problems_hint(problems,
                      is_sure ? "Remove the stray quotation marks. If it is one value, send the table as a workbook."
                              : "If they are, remove the stray quotation marks.");
    }
    if (body->usual_width == 0)
        body->usual_width = MAX(shape->width, body->header_width);
    if (shape->width > body->usual_width && !problems_have_errors(row->problems)) {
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
static void fill_merged_cells(Body *body, RawRow *row)
{
    for (; body->next_merge < body->merges->len; body->next_merge++) {
        const Merge *merge = &g_array_index(body->merges, Merge, body->next_merge);
        if (merge->first_row > row->shape.number)
            break;
        const RawCell *top = merge->first_row == row->shape.number ? cell_at(&row->cells, merge->position) : NULL;
        if (!top || top->fault || !slot_at(body, merge->position)->known)
            continue;
        ColumnSlot *slot = slot_at(body, merge->position);
        clear_slot(slot);
        slot->merged =
            (RawCell){top->position, {NULL, top->cell.kind, g_strdup(top->cell.text), g_strdup(top->cell.written)}};
        slot->merged_until = merge->last_row;
    }
    List own = row->cells;
    row->cells = list_copy(body->arena, &own);
    for (size_t position = 0; position < body->header_width; position++) {
        const ColumnSlot *slot = slot_at(body, position);
        if (slot->merged_until >= row->shape.number && !cell_at(&own, position))
            list_append(body->arena, &row->cells,
                        memcpy(ARENA_NEW(body->arena, RawCell), &slot->merged, sizeof(RawCell)));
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

bool body_visit_row(Body *body, Arena *arena, RawRow *raw_row, GError **error)
{
    body->arena = arena;
    bool going_on = true;
    TableRow row = {.sheet = body->sheet, .place = raw_row->place, .problems = body->row_problems};
    if (body->merges->len > 0)
        fill_merged_cells(body, raw_row);
    LIST_EACH (RawCell, raw, &raw_row->cells) {
        const ColumnSlot *slot = slot_at(body, raw->position);
        raw->cell.column = slot->column;
        if (!slot->column) {
            row.has_values_without_heading = true;
            report_stray_value(body, raw, &row);
        } else if (!raw->fault) {
            list_append(body->arena, &row.cells, &raw->cell);
        } else if (slot->known) {
            problems_error(row.problems, PROBLEM_INVALID_VALUE, table_place(&row, slot->column), "The cell %s.",
                           raw->fault);
            problems_hint(row.problems,
                          "Fix the formula and save the workbook from a spreadsheet program, or type the value.");
        }
    }
    if ((row.cells.count > 0 || problems_have_errors(row.problems)) && !repeats_header(&row)) {
        check_shape(body, &raw_row->shape, &row);
        going_on = body->reader->visit_row(&row, body->reader->data, error);
    }
    if (problems_have_errors(row.problems) || problems_count(row.problems, SEVERITY_WARNING) > 0)
        problems_move(body->reader->problems, row.problems, false);
    return going_on;
}

Body *body_new(Arena *arena, Sheet *sheet, const RawRow *header, GArray *merges, const TableReader *reader)
{
    Body *body = g_new0(Body, 1);
    *body = (Body){reader,
                   sheet,
                   NULL,
                   problems_new(),
                   g_array_new(false, true, sizeof(ColumnSlot)),
                   merges,
                   .header_width = header->shape.width};
    g_array_set_clear_func(body->slots, clear_slot);
    g_array_sort(merges, by_first_row);
    sheet->place = header->place;
    sheet->by_key = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const RawCell, raw, &header->cells) {
        if (raw->fault)
            continue;
        const char *heading = arena_take(arena, text_excerpt(raw->cell.text, LONGEST_HEADING));
        SheetColumn *column = ARENA_NEW(arena, SheetColumn);
        *column = (SheetColumn){sheet->columns.count, heading, arena_take(arena, text_key(heading))};
        list_append(arena, &sheet->columns, column);
        if (!sheet_column(sheet, column->key))
            g_hash_table_insert(sheet->by_key, (char *)column->key, column);
        *slot_at(body, raw->position) = (ColumnSlot){column, reader->knows_heading(column->key, reader->data)};
        body->header_width = MAX(body->header_width, raw->position + 1);
    }
    return body;
}

void body_free(Body *body)
{
    if (!body)
        return;
    g_hash_table_unref(body->sheet->by_key);
    problems_free(body->row_problems);
    g_array_unref(body->slots);
    g_free(body);
}
