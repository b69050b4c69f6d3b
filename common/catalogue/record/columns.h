/* How the model's structs lie in the tables. One table of columns drives writing, reading, comparing and showing. */
#pragma once

#include "catalogue/record/model.h"
#include "database/arrays.h"

/* In the order in which they are written. */
typedef enum {
    TABLE_WORK,
    TABLE_WORK_TERM,
    TABLE_CONTRIBUTOR,
    TABLE_SUBJECT,
    TABLE_EXPRESSION,
    TABLE_MANIFESTATION,
    TABLE_FILE,
    TABLE_LINK,
    TABLE_COUNT,
} TableId;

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

/* Which records show a column; and where its value is. */
enum {
    OF_BOOKS = 1 << 0,
    OF_SERIALS = 1 << 1,
    OF_BEPRESS = 1 << 2,
    OF_ISSUES = 1 << 3, /* bepress issues and collections */
    OF_ALL = OF_BOOKS | OF_SERIALS | OF_BEPRESS,
    IS_PRIVATE = 1 << 4,
    IS_STAMP = 1 << 5,
    IN_PLACE = 1 << 6,          /* in the row's RowPlace, and not in its struct */
    IS_IDENTIFIER = 1 << 7,     /* a text that the public get whole, even with an "@" in it */
    IS_PARTLY_PRIVATE = 1 << 8, /* a map of which the SQL function public_fields gives the public part */
    IS_TAKEDOWN = 1 << 9,       /* no load replaces it, so a question about a load does not depend on it */
};

typedef struct {
    const char *name;
    ColumnType type;
    size_t offset;
    unsigned traits;
    const char *shown_as; /* if not by its name */
} StoredColumn;

typedef struct {
    const char *name;
    const StoredColumn *columns; /* the last has no name */
    size_t size;                 /* of its struct */
} StoredTable;

extern const StoredTable stored_tables[TABLE_COUNT];

/* The lists of terms that a Work has; the last has no name. */
typedef struct {
    const char *name;
    size_t offset;
} TermRole;

extern const TermRole term_roles[];

/* A row's place in its record. */
typedef struct {
    gint64 owner; /* the id of the row that it hangs from */
    gint64 position;
    gint64 record_id;
    const char *label; /* a term's role, or an expression's set of languages */
} RowPlace;

typedef struct {
    TableId table;
    void *object; /* the Work, Term, Contributor, Subject, Expression, Manifestation, StoredFile or ProductLink */
    RowPlace place;
} StoredRow;

/* All the rows of a record, each followed by those that hang from it, with a work's components last. */
List record_rows(Arena *arena, const Work *record);

/* The reverse: hangs each row from its owner, and appends the roots to `records`. An owner's rows come in order. */
void records_of_rows(Arena *arena, const List *rows, List *records);

/* With an empty struct of its table's. */
StoredRow *row_new(Arena *arena, TableId table);

/* NULL for a row that has no id or stamps of its own. */
gint64 *row_id(const StoredRow *row);
Stamps *row_stamps(const StoredRow *row);

/* A column's value; what is absent is null, or an empty array or object. */
json_t *column_to_json(const StoredColumn *column, const StoredRow *row);
void column_from_json(Arena *arena, const StoredColumn *column, StoredRow *row, json_t *value);

/* The same from a result's text, in which a list or a map is JSON. */
void column_from_text(Arena *arena, const StoredColumn *column, StoredRow *row, const char *text);

/* Whether two rows would be stored alike, stamps aside. */
bool rows_are_alike(const StoredRow *a, const StoredRow *b);

/* Gives the row a copy of its struct, with lists of its own. */
void row_detach(Arena *arena, StoredRow *row);

/* Puts what `map` gives in the place of each of the row's texts. A list that changes is a new one. */
typedef const char *(*TextMap)(const char *text, void *data);
void row_map_texts(Arena *arena, const StoredRow *row, TextMap map, void *data);

/* Appends the values that a load may replace, in a form that is only good for hashing. */
void row_to_bytes(const StoredRow *row, GString *bytes);

void row_to_arrays(const StoredRow *row, Arrays *arrays);
