/* A connection to PostgreSQL, for one thread at a time. Every statement takes the same interruptible path.
 * A lost connection is ERROR_UNAVAILABLE; a deadlock, or a race for a unique key, is ERROR_CONFLICT. */
#pragma once

#include "base/arena.h"
#include "base/embedded.h"
#include "base/json.h"
#include "base/system/deadline.h"
#include "database/connection.h"

enum {
    MOST_PARAMETERS = 64,
    DATABASE_ANSWER_SECONDS = 10, /* more than a trivial statement takes on a server that works */
};

typedef struct Database Database;

/* Tables are found in the schema `accession`. The server ends a transaction left idle for `idle_seconds`. */
Database *database_connect(const char *url, Access access, gint64 idle_seconds, GError **error);
void database_free(Database *database);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Database, database_free)

/* Statements are cancelled when `deadline` passes. It is borrowed until it is replaced; NULL for none. */
void database_set_deadline(Database *database, const Deadline *deadline);

/* The connection is abandoned if the server leaves a statement unanswered for so long; 0 for never. */
void database_set_patience(Database *database, int seconds);

/* The next six are for any thread. The session is named "PID/START", from pg_stat_activity; or NULL if that
 * is hidden, as it is after SET ROLE. */
const char *database_session(const Database *database);

/* The server's process, which libpq does not know behind a pooler. */
gint64 database_process(const Database *database);

/* Whether the server has been silent for more than a moment with an answer due; and for how long. */
bool database_is_kept_waiting(const Database *database);
int database_silent_seconds(const Database *database);

/* Gives the connection up for lost: the statement that waits, and every later one, fails. */
void database_abandon(Database *database);
bool database_is_abandoned(const Database *database);

/* Whether it has carried megabytes at once. libpq never shrinks its buffers, so it should not be kept for long. */
bool database_is_swollen(const Database *database);

/* For assertions, such as that a transaction is open. A lost connection is neither idle nor in one. */
bool database_has_state(const Database *database, PGTransactionStatusType state);

/* For LISTEN. */
PGconn *database_connection(const Database *database);

typedef struct {
    const char *const *values;
    int count;
    const int *sizes; /* if they are binary, as arrays.h makes them; else NULL */
} Parameters;

/* PARAMETERS(id, NUMBER(attempt), NULL): texts, with NULL for SQL's null. */
#define PARAMETERS(...)                               \
    ((Parameters){(const char *const[]){__VA_ARGS__}, \
                  (int)(sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *))})
#define NO_PARAMETERS ((Parameters){0})
#define NUMBER(number) database_number((char[24]){0}, (gint64)(number))
#define BOOLEAN(value) ((value) ? "t" : "f")
const char *database_number(char buffer[static 24], gint64 number);

/* A List of texts as the value of an array parameter. The caller frees it, or the arena has it. */
char *database_array(const List *texts);
const char *database_array_in(Arena *arena, const List *texts);

typedef PGresult Rows;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rows, PQclear)

int rows_count(const Rows *rows);
const char *rows_text(const Rows *rows, int row, int column); /* NULL for null */
gint64 rows_number(const Rows *rows, int row, int column);    /* 0 for null */
bool rows_flag(const Rows *rows, int row, int column);
json_t *rows_json(const Rows *rows, int row, int column); /* a new array or object; NULL for null */

/* The texts of one column, which last as long as `rows`. */
List rows_column(Arena *arena, const Rows *rows, int column);

/* One statement. `sql` must live for ever, as SQL(name) and literals do: it is prepared once, by its address. */
Rows *database_query(Database *database, const char *sql, Parameters parameters, GError **error);
bool database_execute(Database *database, const char *sql, Parameters parameters, GError **error);

/* The same for an answer that cannot change. The connection asks once, and owns the result. */
const Rows *database_constant(Database *database, const char *sql, GError **error);

/* The same for a result of any size: `visit` gets one row at a time, as row 0, and may not use the connection.
 * When it returns false the remaining rows are passed over. */
typedef bool (*RowVisitor)(const Rows *row, void *data);
bool database_each(Database *database, const char *sql, Parameters parameters, RowVisitor visit, void *data,
                   GError **error);

/* Queues a statement, which shares the round trip of the next one that is waited for. If it fails, so does that one.
 * Outside a transaction the two are one. */
void database_queue(Database *database, const char *sql, Parameters parameters);

/* Sends what is queued without waiting for it, so that the server works while the caller does. */
void database_push(Database *database);

/* Waits for all that is queued. */
bool database_wait(Database *database, GError **error);

/* The result of a queued statement. It may be freed before it has come. */
typedef struct Answer Answer;
void answer_free(Answer *answer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Answer, answer_free)

Answer *database_ask(Database *database, const char *sql, Parameters parameters);

/* Waits if it must. The answer owns the rows. */
const Rows *database_answer(Database *database, const Answer *answer, GError **error);

/* Any number of statements without parameters, such as BEGIN or a migration. Not prepared. */
bool database_script(Database *database, const char *sql, GError **error);

/* Fails unless the transaction really committed. After ERROR_UNAVAILABLE it may have. No deadline stops it, nor
 * what is still queued, so wait first for anything that may take long. */
bool database_commit(Database *database, GError **error);

/* Ends any open transaction, whatever the deadline. */
void database_rollback(Database *database);
