/* Connections to PostgreSQL. There are as many as threads use at once; if the pool's limit or the server allows fewer,
 * the threads take turns in the order of their coming. For any thread. */
#pragma once

#include "settings/settings.h"

typedef struct Pool Pool;

/* Every connection shows `owner` to be alive: see ticket/ledger/running.h. */
Pool *pool_new(gint64 owner);

/* At most so many connections, which cannot write. */
Pool *pool_new_for_reading(guint most);

/* No connection may be in use. */
void pool_free(Pool *pool);

/* An idle connection, or a new one. If the server has no more to give, waits for one that is in use, until `deadline`;
 * a `brief` job goes first, and one connection is kept back for such jobs unless it is the only one. */
Database *pool_take(Pool *pool, const Settings *settings, bool brief, const Deadline *deadline, GError **error);

void pool_give_back(Pool *pool, Database *database);

/* Closes a connection that is not fit for others. If it is `lost`, the idle ones are not trusted either. */
void pool_discard(Pool *pool, Database *database, bool lost);

/* Closes the connections that have not been needed for a minute. It never waits. */
void pool_close_unused(Pool *pool);

guint pool_count_waiters(Pool *pool);

/* Whether the server has lately refused one more, so that no thread should keep one. */
bool pool_is_short(Pool *pool);

typedef struct {
    gint64 process;      /* of an abandoned session that the server still lists, or 0 */
    bool awaits_standby; /* a commit has long waited for a synchronous standby */
} Hang;

/* Looks, through `database`, for sessions that hang: those that leave a thread waiting while the server lists them as
 * idle. They are abandoned, so that the thread can go on, and told to end. `hang` tells of what remains. */
bool pool_end_hung_sessions(Pool *pool, Database *database, Hang *hang, GError **error);
