#include "service/monitor.h"

#include "base/log.h"
#include "base/system/periodic.h"
#include "catalogue/query/public_fields.h"
#include "catalogue/store/owner.h"
#include "database/migrations.h"
#include "database/statistics.h"
#include "intake/fetch/local.h"
#include "service/pool/pool_user.h"
#include "ticket/ledger/running.h"

enum {
    ROUND_MS = 2000,
    HURRIED_ROUND_MS = 500, /* while something is missing */
};

struct Monitor {
    DaemonState *state;
    Periodic *thread;
    PoolUser pool_user;
    Settings *published; /* those whose public fields the database has been given; or NULL */
};

static bool measure_outbox(Monitor *monitor, GError **error)
{
    g_autoptr(Rows) rows = database_query(monitor->pool_user.database, SQL(measure_outbox), NO_PARAMETERS, error);
    if (!rows)
        return false;
    metrics_set(monitor->state->metrics, METRIC_OUTBOX_DEPTH, NO_LABELS, (double)rows_number(rows, 0, 0));
    metrics_set(monitor->state->metrics, METRIC_OUTBOX_AGE, NO_LABELS, (double)rows_number(rows, 0, 1) / 1000);
    metrics_set(monitor->state->metrics, METRIC_CHANGES_DEPTH, NO_LABELS, (double)rows_number(rows, 0, 2));
    metrics_set(monitor->state->metrics, METRIC_CHANGES_AGE, NO_LABELS, (double)rows_number(rows, 0, 3) / 1000);
    return true;
}

static bool end_frozen_sessions(Database *database, gint64 seconds, GError **error)
{
    g_autoptr(Rows) rows = database_query(database, SQL(end_frozen_sessions), PARAMETERS(NUMBER(seconds)), error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++)
        log_write(LOG_LEVEL_WARNING, NULL,
                  "Ended PostgreSQL session %s, whose client has hung in a statement for longer than "
                  "limits.idle_transaction_seconds",
                  rows_text(rows, row, 0));
    return true;
}

/* Deletes stale rows of the table `running`. A stopping daemon deletes its own rows too: systemd kills it if its
 * tickets take too long, and that must not count as a crash that they caused. */
static bool tidy_notes(Database *database, DaemonState *state, GError **error)
{
    return running_sweep(database, error) &&
           (!g_atomic_int_get(&state->draining) || running_abandon(database, state->owner, error));
}

static char *describe_hang(Hang hang)
{
    if (hang.awaits_standby)
        return g_strdup("Its commits wait for a synchronous standby. Start one, or change synchronous_standby_names");
    if (hang.process == 0)
        return NULL;
    return g_strdup_printf("Its process %" G_GINT64_FORMAT " neither answers nor ends, and may hold locks. Look for a "
                           "stopped process or a hung disk on its server",
                           hang.process);
}

static bool look_at_sessions(Monitor *monitor, GError **error)
{
    DaemonState *state = monitor->state;
    Hang hang;
    if (!pool_end_hung_sessions(state->pool, monitor->pool_user.database, &hang, error))
        return false;
    g_autofree char *trouble = describe_hang(hang);
    health_report(state->health, DEPENDENCY_POSTGRESQL, state->pool, trouble);
    return true;
}

static bool look_at_store(Monitor *monitor, const char *store, GError **error)
{
    DaemonState *state = monitor->state;
    g_autoptr(GError) fault = NULL;
    if (store_claim(monitor->pool_user.database, store, state->mounts, CLAIM_IF_POSSIBLE, &fault))
        spool_check_space(store, &fault);
    if (fault && !error_is(fault, ERROR_AWAY)) {
        g_propagate_error(error, g_steal_pointer(&fault));
        return false;
    }
    health_report(state->health, DEPENDENCY_STORE, monitor, fault ? fault->message : NULL);
    return true;
}

/* Writes the public fields to the database only once for each reading of the settings. Otherwise two daemons with
 * different settings would keep overwriting each other's. */
static bool publish_fields(Monitor *monitor, Settings *settings, GError **error)
{
    if (monitor->published == settings)
        return true;
    if (!public_fields_publish(monitor->pool_user.database, settings->public_fields, error))
        return false;
    settings_unref(monitor->published);
    monitor->published = settings_ref(settings);
    return true;
}

static bool look_at_postgresql(Monitor *monitor, Settings *settings)
{
    PoolUser *pool_user = &monitor->pool_user;
    g_autoptr(GError) error = NULL;
    if (pool_user_open(pool_user, &error) && look_at_sessions(monitor, &error) &&
        migrations_check(pool_user->database, &error) && publish_fields(monitor, settings, &error) &&
        measure_outbox(monitor, &error) &&
        end_frozen_sessions(pool_user->database, settings->pipeline.limits.idle_transaction_seconds, &error) &&
        tidy_notes(pool_user->database, monitor->state, &error) &&
        statistics_refresh_now(pool_user->database, &error) &&
        look_at_store(monitor, settings->pipeline.store, &error)) {
        pool_user_worked(pool_user);
        return true;
    }
    pool_user_failed(pool_user, error);
    return false;
}

/* Checks every fetch root on each round, so that `mounts` has seen it mounted and notices when it goes away. A missing
 * root is reported only if a ticket is waiting for it. */
static void look_at_roots(Monitor *monitor, char **roots)
{
    Mounts *mounts = monitor->state->mounts;
    for (char **root = roots; *root; root++)
        g_free(mounts_why_away(mounts, *root));
    g_autofree char *awaited = mounts_awaited(mounts);
    g_autoptr(GError) fault = NULL;
    if (awaited)
        local_check_folder(mounts, awaited, &fault);
    health_report(monitor->state->health, DEPENDENCY_FETCH_ROOT, monitor, fault ? fault->message : NULL);
}

static gint64 look(void *data)
{
    Monitor *monitor = data;
    g_autoptr(Settings) settings = daemon_state_settings(monitor->state);
    look_at_roots(monitor, settings->pipeline.fetch.roots);
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&monitor->state->housekeeping);
    return look_at_postgresql(monitor, settings) ? ROUND_MS : HURRIED_ROUND_MS;
}

Monitor *monitor_start(DaemonState *state)
{
    Monitor *monitor = g_new(Monitor, 1);
    *monitor = (Monitor){.state = state, .pool_user = {.state = state, .brief = true}};
    monitor->thread = periodic_start("monitor", look, monitor);
    return monitor;
}

void monitor_wake(Monitor *monitor)
{
    periodic_wake(monitor->thread);
}

void monitor_free(Monitor *monitor)
{
    if (!monitor)
        return;
    periodic_free(monitor->thread);
    settings_unref(monitor->published);
    g_free(monitor);
}
