/* A record as rows, and rows as records; and a row's values, by the description of its table. */
#pragma once

#include "catalogue/description/description.h"
#include "database/arrays.h"

typedef struct {
    TableId table;
    void *object; /* of the table's struct */
    RowPlace place;
} StoredRow;

/* All the rows of a record, each followed by those that hang from it, with a work's components last. */
List record_rows(Arena *arena, const Work *record);

/* The reverse: hangs each row from its owner, and appends the roots to `records`. An owner's rows come in order. */
void records_of_rows(Arena *arena, const List *rows, List *records);

/* The rows of a work itself and of its expressions, without those of its components. */
List work_rows(Arena *arena, const Work *work);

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
