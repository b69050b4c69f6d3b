/* The tabs and columns of a serials workbook. */
#pragma once

#include "intake/table/table.h"

typedef struct {
    const char *name;
    const char *type;
    const char *object_type;
    bool periodic;
} SerialTab;

typedef enum {
    SERIAL_ISSN,
    SERIAL_ISSN_L,
    SERIAL_TRANSLATION_OF,
    SERIAL_OTHER_MEDIA,
    SERIAL_MEDIUM,
    SERIAL_AVAILABILITY,
    SERIAL_IGO,
    SERIAL_AUTHOR,
    SERIAL_THEME,
    SERIAL_COUNTRY,
    SERIAL_REGION,
    SERIAL_FORM,
    SERIAL_PERIODICITY,
    SERIAL_DOI,
    SERIAL_LANGUAGE,
    SERIAL_TITLE,
    SERIAL_BLURB,
    SERIAL_FIELDS,
} SerialField;

/* What a column holds: "Main Title 2" is the title with number 2. Without a number, it is 1. */
typedef struct {
    bool known;
    SerialField field;
    long number;
    const char *heading;
} SerialColumn;

/* One tab's header. */
typedef struct {
    const SerialTab *tab;
    Place place;
    SerialColumn *columns;                     /* by SheetColumn.index */
    const SerialColumn *firsts[SERIAL_FIELDS]; /* each field's column with number 1, or NULL */
    bool misspelt[SERIAL_FIELDS];              /* an unknown column looks like one more of them */
} SerialHeader;

/* By a sheet's name, without regard to case, spacing, punctuation or a plural s. NULL for any other sheet. */
const SerialTab *serial_tab_find(const char *name);

/* The name of the tab that an unknown one is a slip of, or NULL. */
const char *serial_tab_meant(const char *name);

/* "Periodicals" for bookPeriodical. */
const char *serial_tab_name(const char *type);

bool serial_heading_is_known(const char *key);

/* Reports unknown and repeated columns. The result, with its strings, is in the arena. */
SerialHeader *serial_header_read(Arena *arena, const Sheet *sheet, const SerialTab *tab, Problems *problems);

/* The field's first heading in this tab, or else in the manual. */
const char *serial_heading(const SerialHeader *header, SerialField field);
