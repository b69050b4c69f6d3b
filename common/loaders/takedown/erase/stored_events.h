/* Taking erased records out of what the ledger keeps of tickets: their events, their lists and the tickets themselves.
 */
#pragma once

#include "loaders/takedown/erase/phrases.h"

#include "database/database.h"

/* What erased records were known by. */
typedef struct {
    GHashTable *identifiers; /* a set of each `key` and `id` that an event may list one under */
    Phrases *names;          /* what gives one away in any ticket: its identifiers and titles */
    Phrases *words;          /* these, and what does so only in a ticket that is about one: its chapters and people */
    GHashTable *runs;        /* the ids of the runs that touched one, each with whether it touched nothing else */
} Traces;

/* Each entry stays in its list, with its action or its code, so that the counts still agree. */
bool stored_events_erase(Database *database, const Traces *traces, GError **error);
