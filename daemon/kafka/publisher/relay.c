#include "kafka/publisher/relay.h"

#include "base/crash_point.h"
#include "kafka/publisher/publisher.h"
#include "service/pool/pool_user.h"
#include "ticket/event.h"

enum {
    BATCH = 64,
    LEASE_SECONDS = 10,
    TICK_MS = 1000,  /* for leases that ran out, and events of a daemon that died before it could lease them */
    GATHER_MS = 100, /* how long a drop, or an event while tickets queue, may wait to share a visit with others */
    FLUSH_SECONDS = 3,
};

/* Losing a lease or a drop only repeats an event, so neither waits for the disk. The outbox is mostly dead rows, which
 * only a plain index scan learns to skip. */
static const char SETUP[] = "SET synchronous_commit = off; SET enable_bitmapscan = off; "
                            "SET plan_cache_mode = force_generic_plan; LISTEN accession_outbox";

struct Relay {
    DaemonState *state;
    GThread *thread;
    int due;       /* atomic: the outbox may have new rows */
    int gathering; /* atomic: and more are on their way */
    int stopping;  /* atomic */

    PoolUser pool_user;
    Publisher *publisher;
    GArray *acknowledged; /* gint64: outbox rows to drop */
    gint64 visited_at;
    gint64 reconnect_at;
};

static char *array_literal(const GArray *ids)
{
    GString *text = g_string_new("{");
    for (guint i = 0; i < ids->len; i++)
        g_string_append_printf(text, "%s%" G_GINT64_FORMAT, i > 0 ? "," : "", g_array_index(ids, gint64, i));
    return g_string_free(g_string_append_c(text, '}'), false);
}

/* Drops what was acknowledged and sends what is due, in one round trip. */
static bool visit_outbox(Relay *relay, GError **error)
{
    int wanted = publisher_has_room(relay->publisher) ? BATCH : 0;
    if (wanted > 0)
        g_atomic_int_set(&relay->due, false);
    g_autofree char *acknowledged = array_literal(relay->acknowledged);
    g_autoptr(GArray) sent = publisher_under_way(relay->publisher);
    g_autofree char *under_way = array_literal(sent);
    g_autoptr(Rows) rows =
        database_query(relay->pool_user.database, SQL(lease_events),
                       PARAMETERS(acknowledged, NUMBER(wanted), NUMBER(LEASE_SECONDS), under_way), error);
    if (!rows)
        return false;
    g_array_set_size(relay->acknowledged, 0);
    relay->visited_at = g_get_monotonic_time();

    for (int row = 0; row < rows_count(rows); row++) {
        crash_point("leased");
        OutgoingEvent event = {
            .outbox_id = rows_number(rows, row, 0),
            .event_id = rows_text(rows, row, 1),
            .ticket_id = rows_text(rows, row, 2),
            .status = rows_text(rows, row, 3),
            .time = rows_text(rows, row, 4),
            .json = rows_text(rows, row, 5),
        };
        publisher_send(relay->publisher, &event);
    }
    if (rows_count(rows) == BATCH)
        relay_wake(relay, false);
    return true;
}

/* `load` sends a notification, since it has no relay of its own. */
static bool hear_notifications(Relay *relay, GError **error)
{
    PGconn *connection = database_connection(relay->pool_user.database);
    if (!PQconsumeInput(connection))
        return error_set(error, ERROR_UNAVAILABLE, "The connection was lost");
    for (PGnotify *notification = NULL; (notification = PQnotifies(connection)); PQfreemem(notification))
        g_atomic_int_set(&relay->due, true);
    return true;
}

static gint64 milliseconds_to_next_visit(Relay *relay)
{
    gint64 now = g_get_monotonic_time();
    if (relay->pool_user.failures > 0)
        return MAX(relay->reconnect_at - now + 999, 0) / 1000;
    bool can_send = g_atomic_int_get(&relay->due) && publisher_has_room(relay->publisher);
    bool can_drop = relay->acknowledged->len > 0;
    if (g_atomic_int_get(&relay->stopping) ? can_send || can_drop : can_send && !g_atomic_int_get(&relay->gathering))
        return 0;
    return MAX((can_send || can_drop ? GATHER_MS : TICK_MS) - (now - relay->visited_at) / 1000, 0);
}

static bool serve_outbox(Relay *relay, GError **error)
{
    if (milliseconds_to_next_visit(relay) == 0) {
        if (!pool_user_open(&relay->pool_user, error) || !visit_outbox(relay, error))
            return false;
        pool_user_worked(&relay->pool_user);
    }
    return !relay->pool_user.database || hear_notifications(relay, error);
}

static void turn(Relay *relay, gint64 longest_wait_ms)
{
    int socket = relay->pool_user.database ? PQsocket(database_connection(relay->pool_user.database)) : -1;
    wakeup_wait(relay->state->relay_wakeup, socket, (int)MIN(milliseconds_to_next_visit(relay), longest_wait_ms));
    publisher_poll(relay->publisher, relay->acknowledged);

    g_autoptr(GError) error = NULL;
    if (!serve_outbox(relay, &error))
        relay->reconnect_at =
            g_get_monotonic_time() + pool_user_failed(&relay->pool_user, error) * G_TIME_SPAN_MILLISECOND;
}

static bool has_work(Relay *relay)
{
    return relay->visited_at > 0 && relay->pool_user.failures == 0 &&
           (g_atomic_int_get(&relay->due) || relay->acknowledged->len > 0 || !publisher_is_idle(relay->publisher));
}

static void *run(void *data)
{
    Relay *relay = data;
    while (!g_atomic_int_get(&relay->stopping))
        turn(relay, TICK_MS);

    Deadline flush = {g_get_monotonic_time() + FLUSH_SECONDS * G_TIME_SPAN_SECOND, &relay->state->cancelled};
    while (has_work(relay) && deadline_check(&flush, NULL))
        turn(relay, GATHER_MS);
    pool_user_close(&relay->pool_user);
    return NULL;
}

Relay *relay_start(DaemonState *state, GError **error)
{
    Publisher *publisher = publisher_new(state, error);
    if (!publisher)
        return NULL;
    Relay *relay = g_new(Relay, 1);
    *relay = (Relay){
        .state = state,
        .pool_user = {.state = state, .brief = true, .setup = SETUP},
        .publisher = publisher,
        .acknowledged = g_array_new(false, false, sizeof(gint64)),
    };
    relay->thread = g_thread_new("relay", run, relay);
    return relay;
}

void relay_wake(Relay *relay, bool more_to_come)
{
    g_atomic_int_set(&relay->gathering, more_to_come);
    bool was_due = g_atomic_int_exchange(&relay->due, true);
    if (!was_due || !more_to_come)
        wakeup_send(relay->state->relay_wakeup);
}

void relay_free(Relay *relay)
{
    if (!relay)
        return;
    g_atomic_int_set(&relay->stopping, true);
    wakeup_send(relay->state->relay_wakeup);
    g_thread_join(relay->thread);
    publisher_free(relay->publisher);
    g_array_unref(relay->acknowledged);
    g_free(relay);
}
