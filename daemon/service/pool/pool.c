#include "service/pool/pool.h"

#include "base/log.h"
#include "database/migrations.h"
#include "service/systemd/journal.h"
#include "ticket/ledger/running.h"

#include <poll.h>

enum {
    NAP_MS = 100,
    UNUSED_SECONDS = 60,
    SHORTAGE_SECONDS = 60, /* after a refusal */
    COMPLAINT_SECONDS = 3600,
};

#define READ_ONLY "SET default_transaction_read_only = on; SET application_name = 'accession api'"

/* For asking a server that has refused one connection more. */
static const RetryPolicy GROWTH = {.first_wait_ms = 100, .longest_wait_ms = 10 * 1000};

struct Pool {
    gint64 owner; /* 0 in a pool for reading */
    guint most;
    GMutex mutex;
    GCond changed; /* for brief jobs */
    GPtrArray *open;
    GQueue idle;    /* of those; the warmest first */
    GQueue waiters; /* for long jobs: the GCond of each */
    int brief_waiters;
    int connecting;
    int refusals;     /* in a row, by a server that is up */
    guint least_idle; /* since `counted_at` */
    gint64 counted_at;
    gint64 next_connect_at;
    gint64 short_until;
    gint64 next_complaint_at;
    GPtrArray *abandoned; /* the names of sessions that may still be there */
};

#define LOCK(pool) G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(pool)->mutex)

Pool *pool_new(gint64 owner)
{
    Pool *pool = g_new0(Pool, 1);
    pool->owner = owner;
    pool->most = G_MAXUINT;
    g_mutex_init(&pool->mutex);
    g_cond_init(&pool->changed);
    pool->open = g_ptr_array_new_with_free_func((GDestroyNotify)database_free);
    pool->abandoned = g_ptr_array_new_with_free_func(g_free);
    return pool;
}

Pool *pool_new_for_reading(guint most)
{
    Pool *pool = pool_new(0);
    pool->most = most;
    return pool;
}

void pool_free(Pool *pool)
{
    if (!pool)
        return;
    g_queue_clear(&pool->idle);
    g_ptr_array_unref(pool->open);
    g_ptr_array_unref(pool->abandoned);
    g_cond_clear(&pool->changed);
    g_mutex_clear(&pool->mutex);
    g_free(pool);
}

static void call_next(Pool *pool)
{
    g_cond_broadcast(&pool->changed);
    if (pool->waiters.length > 0)
        g_cond_signal(g_queue_peek_head(&pool->waiters));
}

static bool may_connect(const Pool *pool)
{
    return pool->open->len + (guint)pool->connecting < pool->most &&
           (pool->refusals == 0 || (pool->connecting == 0 && g_get_monotonic_time() >= pool->next_connect_at));
}

static bool is_short(const Pool *pool)
{
    return g_get_monotonic_time() < pool->short_until;
}

static bool may_take_idle(const Pool *pool, bool brief)
{
    bool keeps_one_back = !brief && pool->owner != 0 && is_short(pool) && pool->open->len > 1;
    return pool->idle.length > (keeps_one_back ? 1 : 0);
}

static bool has_turn(Pool *pool, bool brief, const void *waiter)
{
    bool is_first = brief || (pool->brief_waiters == 0 && g_queue_peek_head(&pool->waiters) == waiter);
    return is_first && (may_take_idle(pool, brief) || may_connect(pool));
}

/* The server writes to an idle session only to end it, so a readable socket means that the session is over. */
static bool was_ended(const Database *database)
{
    return poll(&(struct pollfd){PQsocket(database_connection(database)), POLLIN, 0}, 1, 0) != 0;
}

/* Waits for the caller's turn. Sets *idle to an idle connection, or to NULL if the caller may open a new one. */
static bool await_turn(Pool *pool, bool brief, const Deadline *deadline, Database **idle, GError **error)
{
    LOCK(pool);
    GCond called;
    g_cond_init(&called);
    pool->brief_waiters += brief;
    if (!brief)
        g_queue_push_tail(&pool->waiters, &called);
    bool in_time = true;
    while (in_time && !has_turn(pool, brief, &called)) {
        g_cond_wait_until(brief ? &pool->changed : &called, &pool->mutex,
                          g_get_monotonic_time() + NAP_MS * G_TIME_SPAN_MILLISECOND);
        in_time = deadline_check(deadline, error);
    }
    pool->brief_waiters -= brief;
    g_queue_remove(&pool->waiters, &called);
    g_cond_clear(&called);
    call_next(pool);
    if (!in_time)
        return false;
    *idle = may_take_idle(pool, brief) ? g_queue_pop_head(&pool->idle) : NULL;
    pool->least_idle = MIN(pool->least_idle, pool->idle.length);
    if (*idle && was_ended(*idle))
        g_ptr_array_remove_fast(pool->open, g_steal_pointer(idle));
    pool->connecting += *idle == NULL;
    return true;
}

/* Readers use the primary too, which alone knows the tickets in flight, and has a ticket as soon as its event is out.
 */
static Database *connect_anew(const Pool *pool, const Settings *settings, GError **error)
{
    g_autoptr(Database) database = database_connect(settings->database_url, ACCESS_WRITE,
                                                    settings->pipeline.limits.idle_transaction_seconds, error);
    if (!database)
        return NULL;
    database_set_patience(database, DATABASE_ANSWER_SECONDS);
    bool is_fit = migrations_check(database, error) && (pool->owner != 0 ? running_join(database, pool->owner, error)
                                                                         : database_script(database, READ_ONLY, error));
    return is_fit ? g_steal_pointer(&database) : NULL;
}

static bool has_others(Pool *pool)
{
    LOCK(pool);
    return pool->open->len > 0 || pool->connecting > 1;
}

/* `refusal` is NULL unless the server is up and has given other connections. */
static void end_connecting(Pool *pool, Database *database, const GError *refusal)
{
    LOCK(pool);
    gint64 now = g_get_monotonic_time();
    pool->connecting--;
    pool->refusals = refusal ? pool->refusals + 1 : 0;
    pool->next_connect_at = now + retry_wait_ms(&GROWTH, pool->refusals) * G_TIME_SPAN_MILLISECOND;
    call_next(pool);
    if (database)
        g_ptr_array_add(pool->open, database);
    if (refusal)
        pool->short_until = now + SHORTAGE_SECONDS * G_TIME_SPAN_SECOND;
    if (!refusal || pool->owner == 0 || pool->open->len == 0 || now < pool->next_complaint_at)
        return;
    pool->next_complaint_at = now + COMPLAINT_SECONDS * G_TIME_SPAN_SECOND;
    log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"MESSAGE_ID", MESSAGE_FEW_CONNECTIONS}, {"DEPENDENCY", "postgresql"}),
              "PostgreSQL gives no more connections, so tickets take turns with those that are open. Allow the daemon "
              "`workers` and two more, or lower `workers`. The refusal was: %s",
              refusal->message);
}

Database *pool_take(Pool *pool, const Settings *settings, bool brief, const Deadline *deadline, GError **error)
{
    for (;;) {
        Database *database = NULL;
        if (!await_turn(pool, brief, deadline, &database, error) || database)
            return database;
        g_autoptr(GError) fault = NULL;
        database = connect_anew(pool, settings, &fault);
        bool refused =
            error_is(fault, ERROR_UNAVAILABLE) && has_others(pool) && connection_server_is_up(settings->database_url);
        end_connecting(pool, database, refused ? fault : NULL);
        /* While connections are short, one is reserved for brief jobs, so a long job hands this one in and queues. */
        if (database && !brief && pool_is_short(pool))
            pool_give_back(pool, g_steal_pointer(&database));
        if (refused || (!database && !fault))
            continue;
        if (fault)
            g_propagate_error(error, g_steal_pointer(&fault));
        return database;
    }
}

void pool_give_back(Pool *pool, Database *database)
{
    database_set_deadline(database, NULL);
    if (database_is_abandoned(database) || database_is_swollen(database)) {
        pool_discard(pool, database, database_is_abandoned(database));
        return;
    }
    LOCK(pool);
    g_queue_push_head(&pool->idle, database);
    call_next(pool);
}

void pool_discard(Pool *pool, Database *database, bool lost)
{
    LOCK(pool);
    if (pool->owner != 0 && database_is_abandoned(database) && database_session(database))
        g_ptr_array_add(pool->abandoned, g_strdup(database_session(database)));
    g_ptr_array_remove_fast(pool->open, database);
    while (lost && pool->idle.length > 0)
        g_ptr_array_remove_fast(pool->open, g_queue_pop_head(&pool->idle));
    pool->next_connect_at = 0;
    call_next(pool);
}

void pool_close_unused(Pool *pool)
{
    LOCK(pool);
    if (g_get_monotonic_time() < pool->counted_at + UNUSED_SECONDS * G_TIME_SPAN_SECOND)
        return;
    for (guint left = MIN(pool->least_idle, pool->idle.length); left > 0; left--)
        g_ptr_array_remove_fast(pool->open, g_queue_pop_tail(&pool->idle));
    pool->least_idle = pool->idle.length;
    pool->counted_at = g_get_monotonic_time();
}

guint pool_count_waiters(Pool *pool)
{
    LOCK(pool);
    return pool->waiters.length;
}

bool pool_is_short(Pool *pool)
{
    LOCK(pool);
    return is_short(pool);
}

static bool is_overdue(const Database *database)
{
    return database_session(database) && database_silent_seconds(database) >= DATABASE_ANSWER_SECONDS;
}

/* These two give an array parameter, or NULL for an empty one. */
static char *list_overdue(Pool *pool)
{
    LOCK(pool);
    g_autoptr(Arena) arena = arena_new();
    List sessions = {0};
    for (guint i = 0; i < pool->open->len; i++)
        if (is_overdue(pool->open->pdata[i]))
            list_append(arena, &sessions, (void *)database_session(pool->open->pdata[i]));
    return sessions.count > 0 ? database_array(&sessions) : NULL;
}

static char *list_abandoned(Pool *pool)
{
    LOCK(pool);
    g_autoptr(Arena) arena = arena_new();
    List sessions = {0};
    for (guint i = 0; i < pool->abandoned->len; i++)
        list_append(arena, &sessions, pool->abandoned->pdata[i]);
    return sessions.count > 0 ? database_array(&sessions) : NULL;
}

static void settle_session(Pool *pool, const char *session, bool gone)
{
    LOCK(pool);
    for (guint i = 0; i < pool->open->len; i++)
        if (g_strcmp0(database_session(pool->open->pdata[i]), session) == 0 && is_overdue(pool->open->pdata[i]))
            database_abandon(pool->open->pdata[i]);
    guint index = 0;
    if (gone && g_ptr_array_find_with_equal_func(pool->abandoned, session, g_str_equal, &index))
        g_ptr_array_remove_index_fast(pool->abandoned, index);
}

bool pool_end_hung_sessions(Pool *pool, Database *database, Hang *hang, GError **error)
{
    *hang = (Hang){0};
    g_autofree char *overdue = list_overdue(pool);
    g_autofree char *abandoned = list_abandoned(pool);
    if (!overdue && !abandoned)
        return true;
    g_autoptr(Rows) rows = database_query(database, SQL(end_hung_sessions),
                                          PARAMETERS(overdue, abandoned, NUMBER(DATABASE_ANSWER_SECONDS)), error);
    for (int row = 0; rows && row < rows_count(rows); row++) {
        if (rows_flag(rows, row, 2)) {
            hang->awaits_standby = true;
            continue;
        }
        settle_session(pool, rows_text(rows, row, 0), !rows_text(rows, row, 1));
        hang->process = MAX(hang->process, rows_number(rows, row, 1));
    }
    return rows != NULL;
}
