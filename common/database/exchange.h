/* For this folder alone: a connection's state, and the interruptible path on which all its bytes travel. */
#pragma once

#include "database/database.h"

enum {
    MODEST_BUFFER = 4 * 1024 * 1024,
};

struct Database {
    PGconn *connection;
    GHashTable *statements; /* the name of each prepared statement, by the address of its text */
    guint named;            /* how many names have been given out */
    GHashTable *constants;  /* Rows, by the same */
    GPtrArray *queue;       /* the Answers that are due, in order */
    GError *fault;          /* the first since the queue was last empty */
    char *session;
    gint64 process;
    size_t queued_bytes; /* of the parameters in the queue */
    bool is_swollen;
    const Deadline *deadline;
    int patience;        /* in seconds, or 0 */
    gint64 cancelled_at; /* when the running statement was told to stop, or 0 */
    int silent_polls;    /* atomic: since the server was last heard, while an answer is due */
    int abandoned;       /* atomic: no answer is waited for any more */
};

/* Checks the deadline and the connection before a statement is sent. */
bool exchange_may_start(Database *database, GError **error);

/* Sends what libpq holds and, if asked, waits for a result. False if the connection is lost. */
bool exchange_bytes(Database *database, bool await_result);

/* Reads the results of one statement, and returns the last, or the one that starts a COPY. */
Rows *exchange_collect(Database *database, bool sent, RowVisitor visit, void *data, GError **error);

/* The same where only success matters. */
bool exchange_finish(Database *database, bool sent, GError **error);

/* Sets the error for a statement that ended with `result`, which is NULL if none came. */
bool exchange_fail(const Database *database, const Rows *result, GError **error);
