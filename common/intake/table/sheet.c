#include "intake/table/sheet.h"

#include <stdlib.h>

const SheetColumn *sheet_column(const Sheet *sheet, const char *key)
{
    return g_hash_table_lookup(sheet->by_key, key);
}

static int by_column(const void *column, const void *cell)
{
    return (int)((const SheetColumn *)column)->index - (int)(*(Cell *const *)cell)->column->index;
}

const Cell *table_cell(const TableRow *row, const SheetColumn *column)
{
    if (!column || row->cells.count == 0)
        return NULL;
    Cell **found = bsearch(column, (void *)row->cells.items, row->cells.count, sizeof(void *), by_column);
    return found ? *found : NULL;
}

const char *table_text(const TableRow *row, const SheetColumn *column)
{
    const Cell *cell = table_cell(row, column);
    return cell ? cell->text : NULL;
}

Place table_place(const TableRow *row, const SheetColumn *column)
{
    Place place = row->place;
    place.column = column ? column->heading : NULL;
    return place;
}

void table_report_misspelt(Problems *problems, Place place, const char *meant)
{
    problems_error(problems, PROBLEM_UNKNOWN_FIELD, place,
                   "The column \"%s\" is unknown, but nearly a known one, whose values would be lost.", place.column);
    problems_hint(problems, "Did you mean \"%s\"? If not, remove the column or give it another name.", meant);
}
