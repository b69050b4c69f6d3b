/* Tables in .xlsx, .xls and CSV, told apart by content and read a row at a time, with their header found. */
#pragma once

#include "intake/input.h"
#include "intake/table/sheet.h"

/* A file that is no table, is damaged, has no header or passes a limit is a problem, and the visits end there.
 * A header with no rows below it is the caller's to judge. Returns false only for a fault of the system. */
bool table_read(const Input *input, const TableReader *reader, GError **error);
