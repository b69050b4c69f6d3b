/* Keeps the planner's picture of the tables true, without waiting for autovacuum: see the SQL function
 * refresh_statistics. */
#pragma once

#include "database/database.h"

/* Queues a refresh, which takes under a millisecond if no statistics are stale. Call it after each large batch. */
static inline void statistics_refresh(Database *database)
{
    database_queue(database, "SELECT refresh_statistics()", NO_PARAMETERS);
}

/* The same outside a transaction. */
static inline bool statistics_refresh_now(Database *database, GError **error)
{
    statistics_refresh(database);
    return database_wait(database, error);
}
