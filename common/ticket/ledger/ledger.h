/* The ledger: which messages have been answered, and how. */
#pragma once

#include "ticket/event.h"

/* An answered message with the same key, value and timestamp as another. */
typedef struct {
    gint64 run_id;   /* 0 if there is none */
    Message message; /* its place */
} Twin;

/* What the ledger has for a message and its ticket id. */
typedef struct {
    gint64 delivered_run; /* the run that answered this very message, or 0 */
    Twin twin;            /* from ledger_look alone */
    int attempts;
    char *asked_token;    /* of the latest question under this id, or NULL */
    gint64 completed_run; /* or 0; the rest are about it */
    bool undone;
    char *ticket_hash;
    char *files_hash;
} Standing;

void standing_clear(Standing *standing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Standing, standing_clear)

/* `ticket_id` may be NULL. The answer may be out of date at once. */
bool ledger_look(Database *database, const char *ticket_id, const MessageIdentity *message, Standing *standing,
                 GError **error);

/* Queues the note by which other tickets learn whom they wait for, and the step that keeps a restored database from
 * giving out an id again. They must be sent before ledger_begin. */
void ledger_introduce(Database *database, const char *ticket_id);

/* Opens the transaction, waits for any other that has this ticket id, draws the new run's id, and looks. */
bool ledger_begin(Database *database, const char *ticket_id, const char *fingerprint, gint64 *run_id,
                  Standing *standing, GError **error);

/* The id of a further run in the same transaction. */
bool ledger_draw_run(Database *database, gint64 *run_id, GError **error);

/* Undoes all that was written since ledger_begin, but keeps the transaction and the lock on the ticket id. */
bool ledger_take_back(Database *database, GError **error);

typedef struct {
    gint64 run_id;
    const MessageIdentity *message;
    const char *files_hash; /* needed only if it completed, like the next */
    const Findings *findings;
    const Report *report;
    const json_t *event;
    bool queues_changes;
    bool cancels; /* the message was not run to its end */
} LedgerEntry;

/* Writes the run with what was cut from its event, marks the message answered and queues the event. The last
 * statement shares the round trip of the next, such as the COMMIT. */
bool ledger_record(Database *database, const LedgerEntry *entry, GError **error);

/* Marks the message answered by an earlier run, and queues that run's event again. */
bool ledger_repeat(Database *database, gint64 run_id, const MessageIdentity *message, GError **error);

/* Marks the message as a copy of the one that an earlier run answered. No event is due. */
bool ledger_note_copy(Database *database, gint64 run_id, const MessageIdentity *message, GError **error);

/* A run's event as it was published. A new reference, as is the next. */
json_t *ledger_event(Database *database, gint64 run_id, GError **error);

/* The event of a ticket's latest attempt, with its lists whole; or ERROR_NOT_FOUND. */
json_t *ledger_whole_event(Database *database, const char *ticket_id, GError **error);
