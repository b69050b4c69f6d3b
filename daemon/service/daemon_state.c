#include "service/daemon_state.h"

#include "ticket/ledger/running.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

DaemonState *daemon_state_new(Settings *settings, GError **error)
{
    DaemonState *state = g_new0(DaemonState, 1);
    g_mutex_init(&state->mutex);
    state->settings = settings_ref(settings);
    state->metrics = metrics_new(ACCESSION_VERSION);
    state->health = health_new(state->metrics);
    state->owner = running_new_owner();
    state->pool = pool_new(state->owner);
    state->mounts = mounts_new();
    state->flights = flights_new();
    g_mutex_init(&state->housekeeping);
    state->main_wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    state->relay_wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (state->main_wakeup >= 0 && state->relay_wakeup >= 0)
        return state;
    error_set(error, ERROR_INTERNAL, "Cannot make an eventfd: %s", g_strerror(errno));
    daemon_state_free(state);
    return NULL;
}

void daemon_state_free(DaemonState *state)
{
    if (!state)
        return;
    if (state->main_wakeup >= 0)
        close(state->main_wakeup);
    if (state->relay_wakeup >= 0)
        close(state->relay_wakeup);
    pool_free(state->pool);
    mounts_free(state->mounts);
    flights_free(state->flights);
    g_mutex_clear(&state->housekeeping);
    health_free(state->health);
    metrics_free(state->metrics);
    settings_unref(state->settings);
    g_clear_error(&state->failure);
    g_mutex_clear(&state->mutex);
    g_free(state);
}

Settings *daemon_state_settings(DaemonState *state)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&state->mutex);
    return settings_ref(state->settings);
}

void daemon_state_replace_settings(DaemonState *state, Settings *settings)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&state->mutex);
    settings_unref(state->settings);
    state->settings = settings_ref(settings);
}

void daemon_state_fail(DaemonState *state, const GError *failure)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&state->mutex);
    if (!state->failure)
        state->failure = g_error_copy(failure);
    g_atomic_int_set(&state->draining, true);
    g_atomic_int_set(&state->cancelled, true);
    wakeup_send(state->main_wakeup);
}

bool daemon_state_check(DaemonState *state, GError **error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&state->mutex);
    if (state->failure)
        g_propagate_error(error, g_error_copy(state->failure));
    return !state->failure;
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
