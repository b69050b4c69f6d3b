#include "service/link.h"

static const RetryPolicy RECONNECTION = {.first_wait_ms = 100, .longest_wait_ms = 5000};

bool link_open(Link *link, GError **error)
{
    Shared *shared = link->shared;
    if (!link->database) {
        g_autoptr(Settings) settings = shared_settings(shared);
        Deadline turn = link->brief ? (Deadline){.until = g_get_monotonic_time() + G_TIME_SPAN_SECOND}
                                    : (Deadline){.cancelled = &shared->draining};
        link->database = pool_take(shared->pool, settings, link->brief, &turn, error);
        if (!link->database)
            return false;
    }
    link->deadline = (Deadline){.cancelled = &shared->cancelled};
    database_set_deadline(link->database, &link->deadline);
    database_set_patience(link->database, link->brief ? DATABASE_ANSWER_SECONDS : 0);
    if (!link->setup || link->kept || pool_is_short(shared->pool))
        return true;
    link->kept = true;
    return database_script(link->database, link->setup, error);
}

static void discard(Link *link, bool lost)
{
    if (link->database)
        pool_discard(link->shared->pool, g_steal_pointer(&link->database), lost);
    link->kept = false;
}

void link_release(Link *link)
{
    if (link->database && !link->kept)
        pool_give_back(link->shared->pool, g_steal_pointer(&link->database));
    else if (link->kept && pool_is_short(link->shared->pool))
        discard(link, false);
}

void link_close(Link *link)
{
    discard(link, false);
}

void link_worked(Link *link)
{
    link_release(link);
    link->failures = 0;
    health_report(link->shared->health, DEPENDENCY_POSTGRESQL, link, NULL);
}

gint64 link_failed(Link *link, const GError *error)
{
    if (error_is(error, ERROR_TIMEOUT) && !link->database)
        return 0;
    /* An idle connection may have died in an outage that is long over, so one failure proves nothing. */
    bool may_be_stale = link->database && link->failures == 0;
    /* The monitor takes this back when the session is gone. */
    if (link->database && database_is_abandoned(link->database) && error_is(error, ERROR_UNAVAILABLE))
        health_report(link->shared->health, DEPENDENCY_POSTGRESQL, link->shared->pool, error->message);
    discard(link, error_is(error, ERROR_UNAVAILABLE));
    link->failures++;
    if (error_is(error, ERROR_SCHEMA) || error_is(error, ERROR_USAGE))
        shared_fail(link->shared, error);
    else if (may_be_stale)
        return 0;
    else if (!error_is(error, ERROR_CANCELLED))
        health_report(link->shared->health, DEPENDENCY_POSTGRESQL, link, error->message);
    return retry_wait_ms(&RECONNECTION, link->failures);
}
