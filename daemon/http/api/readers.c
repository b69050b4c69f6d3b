#include "http/api/readers.h"

#include "database/migrations.h"

#include <poll.h>

enum {
    UNUSED_SECONDS = 60,
    LOOK_MILLISECONDS = 100, /* at the deadline, while waiting */
};

typedef struct {
    Database *database;
    gint64 since;
} Unused;

struct Readers {
    char *url;
    gint64 idle_transaction_seconds;
    gint64 most;

    GMutex mutex;   /* for what follows */
    GArray *unused; /* Unused; the latest last */
    GQueue waiters; /* GCond, in the order of their coming */
    gint64 taken;
    gint64 exporting;
};

static void unused_clear(void *data)
{
    database_free(((Unused *)data)->database);
}

Readers *readers_new(const Settings *settings)
{
    Readers *readers = g_new0(Readers, 1);
    readers->url = g_strdup(settings->database_url);
    readers->idle_transaction_seconds = settings->pipeline.limits.idle_transaction_seconds;
    readers->most = settings->api.database_connections;
    readers->unused = g_array_new(false, false, sizeof(Unused));
    g_array_set_clear_func(readers->unused, unused_clear);
    g_mutex_init(&readers->mutex);
    return readers;
}

void readers_free(Readers *readers)
{
    if (!readers)
        return;
    g_assert(readers->taken == 0);
    g_array_unref(readers->unused);
    g_mutex_clear(&readers->mutex);
    g_free(readers->url);
    g_free(readers);
}

/* A server says nothing to an idle session but that it ends. */
static bool was_ended(const Database *database)
{
    return poll(&(struct pollfd){PQsocket(database_connection(database)), POLLIN, 0}, 1, 0) != 0;
}

static bool await_turn(Readers *readers, GCond *waiter, bool for_export, const Deadline *deadline, GError **error)
{
    for (;;) {
        if (for_export && readers->exporting == readers->most / 2)
            return error_set(
                error, ERROR_AWAY,
                "As many exports are running as may (half of api.database_connections). Try again when one has ended");
        if (readers->taken < readers->most && g_queue_peek_head(&readers->waiters) == waiter)
            return true;
        if (!deadline_check(deadline, NULL))
            return error_set(error, ERROR_AWAY,
                             "Too many requests are waiting for the database (api.database_connections). Try again");
        g_cond_wait_until(waiter, &readers->mutex,
                          g_get_monotonic_time() + LOOK_MILLISECONDS * G_TIME_SPAN_MILLISECOND);
    }
}

static void call_next(Readers *readers)
{
    if (readers->waiters.length > 0)
        g_cond_signal(g_queue_peek_head(&readers->waiters));
}

/* Takes a turn, and with it an open connection if there is one. */
static bool take_turn(Readers *readers, bool for_export, const Deadline *deadline, Database **database, GError **error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&readers->mutex);
    GCond called;
    g_cond_init(&called);
    g_queue_push_tail(&readers->waiters, &called);
    bool has_turn = await_turn(readers, &called, for_export, deadline, error);
    g_queue_remove(&readers->waiters, &called);
    g_cond_clear(&called);
    call_next(readers);
    if (!has_turn)
        return false;
    readers->taken++;
    readers->exporting += for_export;
    for (GArray *unused = readers->unused; !*database && unused->len > 0; g_array_set_size(unused, unused->len - 1)) {
        Unused *latest = &g_array_index(unused, Unused, unused->len - 1);
        if (!was_ended(latest->database))
            *database = g_steal_pointer(&latest->database);
    }
    return true;
}

static void end_turn(Readers *readers, bool for_export, Database *to_keep)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&readers->mutex);
    if (to_keep)
        g_array_append_vals(readers->unused, &(Unused){to_keep, g_get_monotonic_time()}, 1);
    readers->taken--;
    readers->exporting -= for_export;
    call_next(readers);
}

/* On the primary, which alone knows the tickets in flight, and has a ticket as soon as its event is out. */
static Database *open_reader(const Readers *readers, const Deadline *deadline, GError **error)
{
    g_autoptr(Database) database =
        database_connect(readers->url, ACCESS_WRITE, readers->idle_transaction_seconds, error);
    if (!database)
        return NULL;
    database_set_deadline(database, deadline);
    bool fit = database_script(
                   database, "SET default_transaction_read_only = on; SET application_name = 'accession api'", error) &&
               migrations_check(database, error);
    return fit ? g_steal_pointer(&database) : NULL;
}

Database *readers_take(Readers *readers, bool for_export, const Deadline *deadline, GError **error)
{
    Database *database = NULL;
    if (!take_turn(readers, for_export, deadline, &database, error))
        return NULL;
    if (!database && !(database = open_reader(readers, deadline, error))) {
        end_turn(readers, for_export, NULL);
        return NULL;
    }
    database_set_deadline(database, deadline);
    /* A rollback obeys no deadline. */
    database_set_patience(database,
                          (int)((deadline->until - g_get_monotonic_time()) / G_USEC_PER_SEC) + DATABASE_ANSWER_SECONDS);
    return database;
}

void readers_give_back(Readers *readers, Database *database, bool for_export, const GError *error)
{
    /* A cancel that came too late for its statement could meet the next request's. */
    bool was_cancelled = error_is(error, ERROR_TIMEOUT) || error_is(error, ERROR_CANCELLED);
    database_set_deadline(database, NULL);
    if (was_cancelled || database_is_abandoned(database) || database_is_swollen(database) ||
        !database_has_state(database, PQTRANS_IDLE))
        g_clear_pointer(&database, database_free);
    end_turn(readers, for_export, database);
}

void readers_tidy(Readers *readers)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&readers->mutex);
    gint64 long_ago = g_get_monotonic_time() - UNUSED_SECONDS * G_TIME_SPAN_SECOND;
    while (readers->unused->len > 0 && g_array_index(readers->unused, Unused, 0).since < long_ago)
        g_array_remove_index(readers->unused, 0);
}

guint readers_count_waiters(Readers *readers)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&readers->mutex);
    return readers->waiters.length;
}
