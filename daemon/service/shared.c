#include "service/shared.h"

#include "ticket/running.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

Shared *shared_new(Settings *settings, GError **error)
{
    Shared *shared = g_new0(Shared, 1);
    g_mutex_init(&shared->mutex);
    shared->settings = settings_ref(settings);
    shared->metrics = metrics_new(ACCESSION_VERSION);
    shared->health = health_new(shared->metrics);
    shared->owner = running_new_owner();
    shared->pool = pool_new(shared->owner);
    shared->mounts = mounts_new();
    shared->main_wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    shared->relay_wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (shared->main_wakeup >= 0 && shared->relay_wakeup >= 0)
        return shared;
    error_set(error, ERROR_INTERNAL, "Cannot make an eventfd: %s", g_strerror(errno));
    shared_free(shared);
    return NULL;
}

void shared_free(Shared *shared)
{
    if (!shared)
        return;
    if (shared->main_wakeup >= 0)
        close(shared->main_wakeup);
    if (shared->relay_wakeup >= 0)
        close(shared->relay_wakeup);
    pool_free(shared->pool);
    mounts_free(shared->mounts);
    health_free(shared->health);
    metrics_free(shared->metrics);
    settings_unref(shared->settings);
    g_clear_error(&shared->failure);
    g_mutex_clear(&shared->mutex);
    g_free(shared);
}

Settings *shared_settings(Shared *shared)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&shared->mutex);
    return settings_ref(shared->settings);
}

void shared_replace_settings(Shared *shared, Settings *settings)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&shared->mutex);
    settings_unref(shared->settings);
    shared->settings = settings_ref(settings);
}

void shared_fail(Shared *shared, const GError *failure)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&shared->mutex);
    if (!shared->failure)
        shared->failure = g_error_copy(failure);
    g_atomic_int_set(&shared->draining, true);
    g_atomic_int_set(&shared->cancelled, true);
    wakeup_send(shared->main_wakeup);
}

bool shared_check(Shared *shared, GError **error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&shared->mutex);
    if (shared->failure)
        g_propagate_error(error, g_error_copy(shared->failure));
    return !shared->failure;
}

void wakeup_send(int wakeup)
{
    (void)eventfd_write(wakeup, 1);
}

bool wakeup_wait(int wakeup, int other, int timeout_ms)
{
    struct pollfd watched[] = {{.fd = wakeup, .events = POLLIN}, {.fd = other, .events = POLLIN}};
    eventfd_t count = 0;
    return poll(watched, G_N_ELEMENTS(watched), timeout_ms) > 0 && watched[0].revents &&
           eventfd_read(wakeup, &count) == 0;
}
