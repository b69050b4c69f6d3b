/* What the daemon is waiting for. An outage is logged once, however many threads run into it. For any thread. */
#pragma once

#include "service/metrics.h"

typedef enum {
    DEPENDENCY_POSTGRESQL,
    DEPENDENCY_KAFKA,
    DEPENDENCY_STORE,
    DEPENDENCY_FETCH_ROOT,
    DEPENDENCY_COUNT,
} Dependency;

typedef struct Health Health;

/* Until its first report, a server is missing and a folder is there. */
Health *health_new(Metrics *metrics);
void health_free(Health *health);

/* Says what stands in the way of `witness`, which is any address; NULL if nothing does any more.
 * A dependency is up while no witness has trouble with it. */
void health_report(Health *health, Dependency dependency, const void *witness, const char *trouble);

/* NULL if all is up, else a new string: "Waiting for PostgreSQL: ...". */
char *health_missing(Health *health);
