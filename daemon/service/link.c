#include "service/link.h"

#include "catalogue/schema.h"
#include "ticket/running.h"

static const RetryPolicy RECONNECTION = {.first_wait_ms = 100, .longest_wait_ms = 5000};

bool link_open(Link *link, GError **error)
{
    link->deadline = (Deadline){.cancelled = &link->shared->cancelled};
    if (link->database) {
        database_set_deadline(link->database, &link->deadline);
        return true;
    }
    g_autoptr(Settings) settings = shared_settings(link->shared);
    g_autoptr(Database) database =
        database_connect(settings->database_url, settings->pipeline.limits.idle_transaction_seconds, error);
    if (!database)
        return false;
    database_set_deadline(database, &link->deadline);
    if (!schema_check(database, error) || !running_join(database, link->shared->owner, error) ||
        (link->setup && !database_script(database, link->setup, error)))
        return false;
    link->database = g_steal_pointer(&database);
    return true;
}

void link_close(Link *link)
{
    g_clear_pointer(&link->database, database_free);
}

void link_worked(Link *link)
{
    link->failures = 0;
    health_report(link->shared->health, DEPENDENCY_POSTGRESQL, link, NULL);
}

gint64 link_failed(Link *link, const GError *error)
{
    /* An idle connection may have died in an outage that is long over, so one failure proves nothing. */
    bool may_be_stale = link->database && link->failures == 0;
    link_close(link);
    link->failures++;
    if (error_is(error, ERROR_SCHEMA) || error_is(error, ERROR_USAGE))
        shared_fail(link->shared, error);
    else if (may_be_stale)
        return 0;
    else if (!error_is(error, ERROR_CANCELLED))
        health_report(link->shared->health, DEPENDENCY_POSTGRESQL, link, error->message);
    return retry_wait_ms(&RECONNECTION, link->failures);
}
