/* A ticket's path from message to ledger row, shared by the daemon, `load` and `check`. */
#pragma once

#include "loaders/job.h"

typedef enum {
    STATUS_COMPLETED,
    STATUS_PREVIEWED,
    STATUS_NEEDS_CONFIRMATION,
    STATUS_REJECTED,
    STATUS_FAILED,
} Status;

const char *status_name(Status status);

typedef struct {
    char *store;
    FetchPolicy fetch;
    Limits limits;
    LoaderSettings loaders;
} PipelineSettings;

/* What may be a ticket. All of it is borrowed. */
typedef struct {
    const void *value;
    size_t size;
    const char *topic; /* NULL if it did not come by Kafka */
    int partition;
    gint64 offset;
    gint64 timestamp;
    bool trusted; /* its files were named on the command line */
} Message;

/* What tells this message from every other, even on a topic that was made anew. The caller frees it. */
char *message_fingerprint(const Message *message);

typedef enum {
    STAGE_FETCH,
    STAGE_READ,
    STAGE_APPLY,
    STAGE_COMMIT,
    STAGE_COUNT,
} Stage;

typedef struct {
    Status status;
    bool redelivered; /* the ledger had this very message, so nothing was done and no event is due */
    bool repeated;    /* it had a completed ticket like it, whose event is due again */
    gint64 run_id;
    json_t *event;
    int conflicts; /* how often the transaction was run again */
    gint64 stage_microseconds[STAGE_COUNT];
} Outcome;

void outcome_free(Outcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Outcome, outcome_free)

typedef struct {
    const PipelineSettings *settings;
    Database *database;   /* NULL for pipeline_check */
    const int *cancelled; /* or NULL */
    Progress progress;    /* or zeroed */

    /* Unless NULL, hears with progress.data that a ticket is about to be fetched. */
    void (*started)(const char *ticket_id, const char *ticket_type, void *data);
} Pipeline;

/* Runs a message, whatever is in it, and commits its ledger row and its event with what it loaded.
 * NULL means that nothing is known to be recorded (ERROR_UNAVAILABLE, ERROR_CANCELLED, or a ledger that cannot be
 * written): connect anew and hand the same message in again, which is always safe. */
Outcome *pipeline_run(const Pipeline *pipeline, const Message *message, GError **error);

/* The same, but records the message as `failed` with this problem, and does not run it. */
Outcome *pipeline_give_up(const Pipeline *pipeline, const Message *message, ProblemCode code, const char *reason,
                          GError **error);

/* Fetches and reads, with no database. A ticket without errors is `previewed`; its event is not cut. */
Outcome *pipeline_check(const Pipeline *pipeline, const Message *message, GError **error);
