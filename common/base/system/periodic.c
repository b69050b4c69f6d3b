#include "base/system/periodic.h"

#include <stdbool.h>

struct Periodic {
    gint64 (*round)(void *data);
    void *data;
    GThread *thread;
    GMutex mutex;
    GCond changed;
    bool woken;
    bool stopping;
};

/* Returns false when it is time to stop. */
static bool rest(Periodic *periodic, gint64 milliseconds)
{
    gint64 until = g_get_monotonic_time() + milliseconds * G_TIME_SPAN_MILLISECOND;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&periodic->mutex);
    while (!periodic->stopping && !periodic->woken && g_cond_wait_until(&periodic->changed, &periodic->mutex, until))
        continue;
    periodic->woken = false;
    return !periodic->stopping;
}

static void *run(void *data)
{
    Periodic *periodic = data;
    while (rest(periodic, periodic->round(periodic->data)))
        continue;
    return NULL;
}

Periodic *periodic_start(const char *name, gint64 (*round)(void *data), void *data)
{
    Periodic *periodic = g_new(Periodic, 1);
    *periodic = (Periodic){.round = round, .data = data};
    g_mutex_init(&periodic->mutex);
    g_cond_init(&periodic->changed);
    periodic->thread = g_thread_new(name, run, periodic);
    return periodic;
}

static void raise_flag(Periodic *periodic, bool *flag)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&periodic->mutex);
    *flag = true;
    g_cond_signal(&periodic->changed);
}

void periodic_wake(Periodic *periodic)
{
    raise_flag(periodic, &periodic->woken);
}

void periodic_free(Periodic *periodic)
{
    if (!periodic)
        return;
    raise_flag(periodic, &periodic->stopping);
    g_thread_join(periodic->thread);
    g_cond_clear(&periodic->changed);
    g_mutex_clear(&periodic->mutex);
    g_free(periodic);
}
