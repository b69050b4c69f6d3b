#include "intake/table/table.h"

#include "intake/sniff.h"
#include "intake/table/formats.h"

static bool read_by_kind(const Input *input, const TableReader *reader, Grid *grid, GError **error)
{
    FileKind kind = sniff_kind(input);
    if (kind == FILE_TEXT)
        return table_read_csv(input, reader, grid, error);
    if (kind == FILE_XLSX)
        return table_read_xlsx(input, reader, grid, error);
    if (kind == FILE_XLS)
        return table_read_xls(input, reader, grid, error);

    grid_stop(grid);
    problems_error(reader->problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name},
                   "The file is %s, where a table is expected.", file_kind_describe(kind));
    problems_hint(reader->problems, kind == FILE_ENCRYPTED_OFFICE
                                        ? "Save the workbook without a password."
                                        : "Send the table as an Excel workbook (.xlsx or .xls) or as CSV.");
    return true;
}

bool table_read(const Input *input, const TableReader *reader, GError **error)
{
    g_assert(reader->knows_heading && reader->visit_row);
    g_autoptr(GError) failure = NULL;
    g_autoptr(Grid) grid = grid_new(input, reader, read_by_kind, &failure);
    if (read_by_kind(input, reader, grid, &failure) && !failure) {
        grid_finish(grid);
        return true;
    }
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}
