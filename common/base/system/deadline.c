#include "base/system/deadline.h"

enum {
    NAP_MICROSECONDS = 50 * 1000,
};

bool deadline_check(const Deadline *deadline, GError **error)
{
    if (!deadline)
        return true;
    if (deadline->cancelled && g_atomic_int_get(deadline->cancelled))
        return error_set(error, ERROR_CANCELLED, "Stopped on request");
    if (deadline->answered && g_atomic_int_get(deadline->answered))
        return error_set(error, ERROR_CANCELLED, "The ticket was cancelled, or answered by another daemon");
    if (deadline->blocked && g_atomic_int_get(deadline->blocked))
        return error_set(error, ERROR_BLOCKED, "Another transaction has a lock that the ticket needs");
    if (deadline->until > 0 && g_get_monotonic_time() > deadline->until)
        return error_set(error, ERROR_TIMEOUT, "The ticket ran out of time (limits.ticket_seconds)");
    return true;
}

bool deadline_sleep(const Deadline *deadline, gint64 milliseconds, GError **error)
{
    gint64 end = g_get_monotonic_time() + milliseconds * 1000;
    while (deadline_check(deadline, error)) {
        gint64 left = end - g_get_monotonic_time();
        if (left <= 0)
            return true;
        g_usleep((gulong)MIN(left, NAP_MICROSECONDS));
    }
    return false;
}

bool retry_allows(const RetryPolicy *policy, int failures)
{
    return policy->tries == 0 || failures < policy->tries;
}

gint64 retry_wait_ms(const RetryPolicy *policy, int failures)
{
    gint64 wait = MIN(policy->first_wait_ms << CLAMP(failures - 1, 0, 20), policy->longest_wait_ms);
    return (gint64)((double)wait * g_random_double_range(0.5, 1.0));
}
