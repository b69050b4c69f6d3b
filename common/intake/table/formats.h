/* The file formats of tables. Each feeds a Grid, and returns false only for a fault of the system. */
#pragma once

#include "intake/table/grid.h"

bool table_read_csv(const Input *input, const TableReader *reader, Grid *grid, GError **error);
bool table_read_xlsx(const Input *input, const TableReader *reader, Grid *grid, GError **error);
bool table_read_xls(const Input *input, const TableReader *reader, Grid *grid, GError **error);
