/* The changes that wait to be published. The table change_outbox names runs, whose history has the changes; a page at a
 * time, they get their numbers and move to change_queue.
 *
 * Daemons take turns at it, so that each record's changes reach the topic in order. A turn is a lease, and holds no
 * transaction open. */
#pragma once

#include "base/json.h"
#include "database/database.h"

/* One daemon's lease on publishing changes. A zeroed ChangeTurn means that the daemon holds no lease. */
typedef struct {
    gint64 token;
    bool must_check;       /* the database may have been restored: see lost_changes.h */
    gint64 known_sequence; /* a message with a higher number may then be one that it has lost */
    gint64 known_at;       /* no such message is older, in Unix milliseconds; 0 if any may be */
    json_t *changes;       /* the messages to publish, in order; NULL until the turn is filled */
    bool full;             /* more may wait */
} ChangeTurn;

void change_turn_clear(ChangeTurn *turn);

/* Leaves `turn` zeroed if there is nothing to do, or if another daemon has the turn. */
bool change_turn_take(Database *database, bool may_check, ChangeTurn *turn, GError **error);

/* Reads the next page of changes. */
bool change_turn_fill(Database *database, ChangeTurn *turn, GError **error);

/* Extends the turn's lease by some seconds. Sets *lost if another daemon has taken a turn in the meantime. */
bool change_turn_prolong(Database *database, const ChangeTurn *turn, bool *lost, GError **error);

/* If `published`, the broker has acknowledged all its changes, which leave the tables. Clears `turn` unless it fails.
 */
bool change_turn_end(Database *database, ChangeTurn *turn, bool published, GError **error);

/* Marks the records that `changes` are about as doubtful, so that a later turn publishes their current state. */
bool change_turn_note_doubts(Database *database, const json_t *changes, GError **error);

/* Ends the check. Numbers go on above `highest`, the highest on the topic that the database did not know, or 0. */
bool change_turn_end_check(Database *database, const ChangeTurn *turn, gint64 highest, GError **error);
