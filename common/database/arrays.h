/* Rows as one binary array for each column, for a statement that unnests them. The server reads these as fast as a
 * COPY, and unlike a COPY they can be queued. */
#pragma once

#include "database/database.h"

typedef struct Arrays Arrays;

Arrays *arrays_new(void);
void arrays_free(Arrays *arrays);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arrays, arrays_free)

/* Each gives the row's next column. A column has one type, which its parameter must have too. NULL is SQL's null. */
void arrays_null(Arrays *arrays);
void arrays_text(Arrays *arrays, const char *text);   /* text[] */
void arrays_json(Arrays *arrays, const char *text);   /* jsonb[]; not NULL */
void arrays_moment(Arrays *arrays, const char *text); /* timestamptz[], from a Moment's text */
void arrays_number(Arrays *arrays, gint64 number);    /* bigint[] */
void arrays_flag(Arrays *arrays, bool flag);          /* boolean[] */

/* A jsonb object of texts, a member at a time. All are valid UTF-8, and no key repeats. */
void arrays_start_object(Arrays *arrays);
void arrays_member(Arrays *arrays, const char *key, const char *text);
void arrays_end_object(Arrays *arrays);

void arrays_end_row(Arrays *arrays);

/* Whether it has enough rows for one statement. More would only take memory, and keep the server waiting. */
bool arrays_are_full(const Arrays *arrays);

/* Queues `sql` with the rows, unless there are none, and forgets them. A column of nulls is itself null. */
void arrays_queue(Arrays *arrays, Database *database, const char *sql);
