#include "service/lookout.h"

#include "base/system/periodic.h"
#include "database/locks.h"
#include "service/pool/pool_user.h"

enum {
    ROUND_MS = 20,
    ROUNDS_BETWEEN_CHECKS = 3, /* of the transactions that tasks wait for */
    RETRY_MS = 1000,
    IDLE_MS = 3600 * 1000,
    FIRST_PATIENCE_MS = 20,
    MOST_DOUBLINGS = 3,
};

/* The columns of find_blockers.sql. */
enum {
    WAITER,
    WAITED_MS,
    WORKED_MS,
    BLOCKER,
    TRANSACTION,
    TICKET_ID,
};

struct Lookout {
    DaemonState *state;
    Scheduler *scheduler;
    Periodic *thread;
    PoolUser pool_user;
    guint rounds;
    int asleep; /* atomic */

    GMutex mutex; /* for what follows */
    GPtrArray *watches;
    GPtrArray *asked; /* those of them that the query under way is about */
};

#define LOCK(lookout) G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(lookout)->mutex)

void watch_clear(Watch *watch)
{
    g_free(watch->transaction);
    g_free(watch->ticket_id);
    *watch = (Watch){0};
}

void lookout_wake(Lookout *lookout)
{
    if (g_atomic_int_exchange(&lookout->asleep, false))
        periodic_wake(lookout->thread);
}

void lookout_watch(Lookout *lookout, Watch *watch)
{
    LOCK(lookout);
    g_ptr_array_add(lookout->watches, watch);
    lookout_wake(lookout);
}

void lookout_unwatch(Lookout *lookout, Watch *watch)
{
    LOCK(lookout);
    g_ptr_array_remove_fast(lookout->watches, watch);
    g_ptr_array_remove_fast(lookout->asked, watch);
}

/* Adds the processes that keep their tickets waiting. Says whether any ticket is watched. */
static bool list_slow_processes(Lookout *lookout, Arena *arena, List *processes)
{
    LOCK(lookout);
    g_ptr_array_set_size(lookout->asked, 0);
    for (guint i = 0; i < lookout->watches->len; i++) {
        Watch *watch = lookout->watches->pdata[i];
        if (watch->transaction || !database_is_kept_waiting(watch->database))
            continue;
        g_ptr_array_add(lookout->asked, watch);
        list_append(arena, processes, arena_strdup(arena, NUMBER(database_process(watch->database))));
    }
    return lookout->watches->len > 0;
}

static void judge_wait(Watch *watch, const Rows *rows, int row)
{
    gint64 patience = FIRST_PATIENCE_MS << MIN(watch->earlier_waits, MOST_DOUBLINGS);
    if (watch->transaction || rows_number(rows, row, WAITED_MS) < MAX(patience, rows_number(rows, row, WORKED_MS)))
        return;
    watch->transaction = g_strdup(rows_text(rows, row, TRANSACTION));
    watch->ticket_id = g_strdup(rows_text(rows, row, TICKET_ID));
    watch->process = rows_number(rows, row, BLOCKER);
    g_atomic_int_set(&watch->blocked, true);
}

static bool look_for_blockers(Lookout *lookout, const List *processes)
{
    g_autofree char *array = database_array(processes);
    g_autoptr(Rows) rows =
        database_query(lookout->pool_user.database, SQL(find_blockers), PARAMETERS(array, LOCK_SPACE), NULL);
    LOCK(lookout);
    for (int row = 0; rows && row < rows_count(rows); row++) {
        for (guint i = 0; i < lookout->asked->len; i++) {
            Watch *watch = lookout->asked->pdata[i];
            if (database_process(watch->database) == rows_number(rows, row, WAITER))
                judge_wait(watch, rows, row);
        }
    }
    return rows != NULL;
}

static bool look_for_ends(Lookout *lookout, const List *transactions)
{
    g_autofree char *array = database_array(transactions);
    g_autoptr(Rows) ended =
        database_query(lookout->pool_user.database,
                       "SELECT unnest($1::text[]) EXCEPT SELECT virtualxid FROM pg_locks WHERE mode = 'ExclusiveLock'",
                       PARAMETERS(array), NULL);
    for (int row = 0; ended && row < rows_count(ended); row++)
        scheduler_unblock(lookout->scheduler, rows_text(ended, row, 0));
    return ended != NULL;
}

/* A failure is not reported here, since other threads report outages. Blocked tickets just keep waiting. */
static bool ask_server(Lookout *lookout, const List *processes, const List *transactions)
{
    bool answered = pool_user_open(&lookout->pool_user, NULL) &&
                    (processes->count == 0 || look_for_blockers(lookout, processes)) &&
                    (transactions->count == 0 || look_for_ends(lookout, transactions));
    (answered ? pool_user_release : pool_user_close)(&lookout->pool_user);
    return answered;
}

static gint64 look(void *data)
{
    Lookout *lookout = data;
    g_autoptr(Arena) arena = arena_new();
    g_atomic_int_set(&lookout->asleep, true);
    List processes = {0};
    bool watches = list_slow_processes(lookout, arena, &processes);
    List transactions = scheduler_list_awaited(lookout->scheduler, arena);
    if (!watches && transactions.count == 0)
        return IDLE_MS;
    g_atomic_int_set(&lookout->asleep, false);
    if (++lookout->rounds % ROUNDS_BETWEEN_CHECKS != 0)
        transactions.count = 0;
    if (processes.count + transactions.count == 0 || !g_mutex_trylock(&lookout->state->housekeeping))
        return ROUND_MS;
    bool answered = ask_server(lookout, &processes, &transactions);
    g_mutex_unlock(&lookout->state->housekeeping);
    return answered ? ROUND_MS : RETRY_MS;
}

Lookout *lookout_start(DaemonState *state, Scheduler *scheduler)
{
    Lookout *lookout = g_new(Lookout, 1);
    *lookout = (Lookout){state, scheduler, .pool_user = {.state = state, .brief = true}, .watches = g_ptr_array_new(),
                         .asked = g_ptr_array_new()};
    g_mutex_init(&lookout->mutex);
    lookout->thread = periodic_start("lookout", look, lookout);
    return lookout;
}

void lookout_free(Lookout *lookout)
{
    periodic_free(lookout->thread);
    g_assert(lookout->watches->len == 0);
    g_ptr_array_unref(lookout->watches);
    g_ptr_array_unref(lookout->asked);
    g_mutex_clear(&lookout->mutex);
    g_free(lookout);
}
