/* A workbook keeps numbers and dates alike as numbers. Only a cell's format tells what was typed. */
#pragma once

#include "intake/table/grid.h"

typedef struct NumberFormats NumberFormats;

NumberFormats *number_formats_new(void);
void number_formats_free(NumberFormats *formats);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(NumberFormats, number_formats_free)

/* Days count from 1904, as on old Macs, and not from 1900. */
void number_formats_use_1904(NumberFormats *formats);

/* A format of the workbook's own, such as "yyyy-mm". */
void number_formats_define(NumberFormats *formats, guint id, const char *code);

/* Cells name their style by the order of these calls, from 0. */
void number_formats_add_style(NumberFormats *formats, guint format_id);

void grid_add_number(Grid *grid, size_t position, double number, const NumberFormats *formats, size_t style);

/* Strict OOXML writes its dates in ISO 8601. */
void grid_add_iso_date(Grid *grid, size_t position, const char *text, const NumberFormats *formats, size_t style);
