/* How the model's structs lie in the tables: record.def, as arrays for the code that works on any field. */
#pragma once

#include "catalogue/record/model.h"

/* In the order in which they are written. */
typedef enum {
#define TABLE(id, name, Struct, owner) id,
#include "catalogue/description/record.def"
    TABLE_COUNT,
} TableId;

/* model.h says of which C type each is. */
typedef enum {
    COLUMN_TEXT,
    COLUMN_TIME,
    COLUMN_NUMBER, /* 0 is null */
    COLUMN_COUNT,  /* 0 is 0 */
    COLUMN_DECIMAL,
    COLUMN_BOOL,
    COLUMN_FLAG,
    COLUMN_TERM,
    COLUMN_TEXTS,
    COLUMN_PAIRS,
} ColumnType;

/* The traits of a field. */
enum {
    /* Which records show it */
    OF_BOOKS = 1 << 0,
    OF_SERIALS = 1 << 1,
    OF_BEPRESS = 1 << 2,
    OF_ISSUES = 1 << 3, /* bepress issues and collections */
    OF_ALL = OF_BOOKS | OF_SERIALS | OF_BEPRESS,
    HAS_OWN_VIEW = 1 << 4, /* rows that view.c shows in a shape of their own */

    /* What the public get. Of a text with none of these, they get all but its e-mail addresses */
    IS_PRIVATE = 1 << 5,
    IS_PARTLY_PRIVATE = 1 << 6, /* a map of which the SQL function public_fields gives the public part */
    IS_IDENTIFIER = 1 << 7,     /* they get it whole, even with an "@" in it */
    IS_TITLE = 1 << 8,          /* the same, unless it is of bepress, where authors type it */

    /* How it is compared and merged */
    IS_STAMP = 1 << 9,
    IS_TAKEDOWN = 1 << 10, /* no load replaces it, so a question about a load does not depend on it */
    IS_IMPLIED = 1 << 11,  /* it is never absent, and only goes along with the other members of its book field */
    IGNORES_CASE = 1 << 12,
    IS_SPARSE = 1 << 13, /* a question's token covers it only where it has a value, so adding it voids no open one */

    IN_PLACE = 1 << 14, /* it is in the row's RowPlace, and not in its struct */
};

/* A row's place in its record. */
typedef struct {
    gint64 owner; /* the id of the row that it hangs from */
    gint64 position;
    gint64 record_id;
    const char *label; /* a term's role, or an expression's set of languages */
} RowPlace;

typedef struct {
    const char *name;
    ColumnType type;
    size_t offset;
    unsigned traits;
    BookField field;
    const char *shown_as; /* if not by its name */
} StoredColumn;

/* A List of the rows that hang from another. */
typedef struct {
    const char *name;
    TableId table;
    size_t offset;
    unsigned traits;
    BookField field;
    const char *role; /* of terms */
} StoredList;

/* The last entry of each array has no name. */
typedef struct {
    const char *name;
    TableId owner;
    size_t size; /* of its struct */
    const StoredColumn *columns;
    const StoredColumn *unstored;
    const StoredList *lists;
} StoredTable;

extern const StoredTable stored_tables[TABLE_COUNT];

/* The column that has the id of a row's owner. */
const char *table_owner_column(TableId table);

/* Whether its rows have ids and stamps, and can own others. */
bool table_has_ids(TableId table);

/* Of its member. */
size_t column_size(const StoredColumn *column);

/* `object` is a struct of its table. */
bool column_has_value(const StoredColumn *column, const void *object);

/* Whether e-mail addresses in it are hidden from the public. */
bool column_is_masked(const StoredColumn *column);

List *list_of(const StoredList *list, const void *owner);

const char *book_field_label(BookField field);

/* The book field of the member at `offset` in a table's struct. */
BookField book_field_at(TableId table, size_t offset);
