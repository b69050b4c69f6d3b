/* The table change_outbox, read a page at a time. It names runs, whose history has the changes.
 *
 * Daemons take turns at it, so that each record's changes reach the topic in order. A turn is a lease, and holds no
 * transaction open. */
#pragma once

#include "base/json.h"
#include "database/database.h"

/* Zeroed, there is none. */
typedef struct {
    gint64 token;
    json_t *changes; /* the messages to publish, in order */
    json_t *parts;   /* where they are in the table */
    bool full;       /* more may wait */
} ChangeTurn;

void change_turn_clear(ChangeTurn *turn);

/* Leaves `turn` zeroed if no change waits, or if another daemon has the turn. */
bool change_turn_take(Database *database, ChangeTurn *turn, GError **error);

/* Keeps it from running out for some seconds more. Sets *lost if another has had a turn since. */
bool change_turn_prolong(Database *database, const ChangeTurn *turn, bool *lost, GError **error);

/* If `published`, the broker has acknowledged all its changes, which leave the table. Clears `turn` unless it fails. */
bool change_turn_end(Database *database, ChangeTurn *turn, bool published, GError **error);
