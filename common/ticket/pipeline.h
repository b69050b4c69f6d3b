/* A ticket's path from message to ledger row, shared by the daemon, `load` and `check`. */
#pragma once

#include "loaders/job.h"
#include "ticket/cancel/posting.h"

typedef enum {
    STATUS_COMPLETED,
    STATUS_PREVIEWED,
    STATUS_NEEDS_CONFIRMATION,
    STATUS_REJECTED,
    STATUS_FAILED,
} Status;

const char *status_name(Status status);

/* STATUS_FAILED if it has none that is known. */
Status event_status(const json_t *event);

typedef struct {
    char *store;
    FetchPolicy fetch;
    Limits limits;
    LoaderSettings loaders;
    bool queues_changes; /* there is a topic for them */
    char *public_url;    /* of the web page; "" for none */
} PipelineSettings;

typedef enum {
    STAGE_FETCH,
    STAGE_READ,
    STAGE_APPLY,
    STAGE_COMMIT,
    STAGE_COUNT,
} Stage;

const char *stage_name(Stage stage);

typedef struct {
    Status status;
    bool redelivered;     /* the ledger had this message or its original, so nothing was done and no event is due */
    bool repeated;        /* it had a completed ticket like it, whose event is due again */
    bool newly_cancelled; /* for the daemon to set, by cancel_is_news */
    gint64 run_id;
    json_t *event;
    int conflicts; /* how often the transaction was run again */
    gint64 stage_microseconds[STAGE_COUNT];
} Outcome;

void outcome_free(Outcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Outcome, outcome_free)

/* A ticket that has been fetched and read, and gave up waiting for a lock. It holds no connection. */
typedef struct Attempt Attempt;

void attempt_free(Attempt *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Attempt, attempt_free)

/* How long it took to fetch and read it. */
gint64 attempt_milliseconds_spent(const Attempt *run);

typedef struct {
    const PipelineSettings *settings;
    Database *database;   /* NULL for pipeline_check */
    const int *cancelled; /* or NULL, like the next two; all as in Deadline */
    const int *answered;
    const int *blocked;
    Progress progress;  /* or zeroed */
    Mounts *mounts;     /* or NULL */
    bool was_cut_short; /* by ERROR_AWAY, after it had begun to fetch */
    bool needs_store;   /* even a ticket that stores no file waits for the store */

    /* Needed with `blocked`. ERROR_BLOCKED leaves the attempt here, and a run that finds one here goes on with it. That
     * run must have the same settings and message. */
    Attempt **paused;

    /* Unless NULL, hears with progress.data that a ticket is about to be fetched, or goes on. */
    void (*started)(const Ticket *ticket, void *data);

    /* Needed for messages from Kafka. Gives, with progress.data, the message_digest of what their topic holds at a
     * place, or "" if nothing. */
    char *(*digest_at)(int partition, gint64 offset, void *data, GError **error);

    /* For a cancel, unless NULL. With progress.data, they add the Postings of a ticket: those that this process holds,
     * and those in Kafka that the daemons may not have got to. */
    void (*find_held)(const char *ticket_id, GPtrArray *postings, void *data);
    bool (*find_unread)(const char *ticket_id, const Deadline *deadline, GPtrArray *postings, void *data,
                        GError **error);
} Pipeline;

/* Runs a message, whatever is in it, and commits its ledger row and its event with what it loaded.
 * NULL means that nothing is known to be recorded (an outage, ERROR_CANCELLED, or a ledger that cannot be
 * written): connect anew and hand the same message in again, which is always safe. */
Outcome *pipeline_run(const Pipeline *pipeline, const Message *message, GError **error);

/* The same, but records the message as `failed` with this problem, and does not run it. With `unread`, not
 * even its id is looked for. */
Outcome *pipeline_give_up(const Pipeline *pipeline, const Message *message, ProblemCode code, const char *reason,
                          bool unread, GError **error);

/* Fetches and reads, with no database. A ticket without errors is `previewed`; its event is not cut. */
Outcome *pipeline_check(const Pipeline *pipeline, const Message *message, GError **error);
