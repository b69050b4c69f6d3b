#include "service/pool/pool_user.h"

static const RetryPolicy RECONNECTION = {.first_wait_ms = 100, .longest_wait_ms = 5000};

bool pool_user_open(PoolUser *pool_user, GError **error)
{
    DaemonState *state = pool_user->state;
    if (!pool_user->database) {
        g_autoptr(Settings) settings = daemon_state_settings(state);
        Deadline turn = pool_user->brief ? (Deadline){.until = g_get_monotonic_time() + G_TIME_SPAN_SECOND}
                                         : (Deadline){.cancelled = &state->draining};
        pool_user->database = pool_take(state->pool, settings, pool_user->brief, &turn, error);
        if (!pool_user->database)
            return false;
    }
    pool_user->deadline = (Deadline){.cancelled = &state->cancelled};
    database_set_deadline(pool_user->database, &pool_user->deadline);
    database_set_patience(pool_user->database, pool_user->brief ? DATABASE_ANSWER_SECONDS : 0);
    if (!pool_user->setup || pool_user->kept || pool_is_short(state->pool))
        return true;
    pool_user->kept = true;
    return database_script(pool_user->database, pool_user->setup, error);
}

static void discard(PoolUser *pool_user, bool lost)
{
    if (pool_user->database)
        pool_discard(pool_user->state->pool, g_steal_pointer(&pool_user->database), lost);
    pool_user->kept = false;
}

void pool_user_release(PoolUser *pool_user)
{
    if (pool_user->database && !pool_user->kept)
        pool_give_back(pool_user->state->pool, g_steal_pointer(&pool_user->database));
    else if (pool_user->kept && pool_is_short(pool_user->state->pool))
        discard(pool_user, false);
}

void pool_user_close(PoolUser *pool_user)
{
    discard(pool_user, false);
}

void pool_user_worked(PoolUser *pool_user)
{
    pool_user_release(pool_user);
    pool_user->failures = 0;
    health_report(pool_user->state->health, DEPENDENCY_POSTGRESQL, pool_user, NULL);
}

gint64 pool_user_failed(PoolUser *pool_user, const GError *error)
{
    if (error_is(error, ERROR_TIMEOUT) && !pool_user->database)
        return 0;
    /* An idle connection may have died in an outage that is long over, so one failure proves nothing. */
    bool may_be_stale = pool_user->database && pool_user->failures == 0;
    /* The trouble is reported in the pool's name, so that the monitor clears it once the hung session is gone. */
    if (pool_user->database && database_is_abandoned(pool_user->database) && error_is(error, ERROR_UNAVAILABLE))
        health_report(pool_user->state->health, DEPENDENCY_POSTGRESQL, pool_user->state->pool, error->message);
    discard(pool_user, error_is(error, ERROR_UNAVAILABLE));
    pool_user->failures++;
    if (error_is(error, ERROR_SCHEMA) || error_is(error, ERROR_USAGE))
        daemon_state_fail(pool_user->state, error);
    else if (may_be_stale)
        return 0;
    else if (!error_is(error, ERROR_CANCELLED))
        health_report(pool_user->state->health, DEPENDENCY_POSTGRESQL, pool_user, error->message);
    return retry_wait_ms(&RECONNECTION, pool_user->failures);
}
