/* Reading the catalogue for someone else. All that one Query reads comes from one snapshot, and nothing is locked. */
#pragma once

#include "database/database.h"

typedef enum {
    /* What the SQL views show: no record in hidden_work, no hidden file, nothing private, and e-mail addresses masked.
     */
    AUDIENCE_PUBLIC,
    AUDIENCE_PUBLIC_UNMASKED, /* the same with texts whole, for what is to be loaded again */
    AUDIENCE_STAFF,
    AUDIENCE_PRIVATE, /* staff who ask for private data too */
} Audience;

typedef struct {
    Database *database;
    bool is_public;
    bool with_private;
    bool is_unmasked;
} Query;

/* Opens a read-only transaction, which lasts until the Query is freed. */
Query *query_begin(Database *database, Audience audience, GError **error);
void query_free(Query *query);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Query, query_free)

/* For one whose reader may be slow, such as a pipe: the server does not end it for being idle. */
bool query_allow_pauses(const Query *query, GError **error);

/* A place in a list. Start with only a limit; each read moves it on. A page takes the same number of statements
 * wherever it lies and whatever it holds. */
typedef struct {
    size_t limit;
    gint64 after;           /* the key of the last item so far, or 0 */
    bool ended;             /* the last read came to the end before the limit */
    gint64 part;            /* of a list that is several lists in a row */
    const char *after_text; /* in place of `after`, where keys are texts; or NULL */
} Page;

/* For those that read a page: moves it past `rows`, whose first column is their key. */
void page_pass(Page *page, const Rows *rows);

/* The same for a statement whose rows each become an item of a new array. If they are large, it stops short of the
 * limit. `describe` gets one row at a time, as row 0, and gives NULL if the item goes on in the next. */
typedef json_t *(*RowDescriber)(const Rows *row, void *data);
json_t *page_read(Page *page, const Query *query, const char *sql, Parameters parameters, RowDescriber describe,
                  void *data, GError **error);

/* Starts on the next part of the list. */
void page_turn(Page *page);
