#include "kafka/changes/change_relay.h"

#include "base/crash_point.h"
#include "base/log.h"
#include "base/system/periodic.h"
#include "kafka/changes/lost_changes.h"
#include "kafka/publisher/cloud_event.h"

enum {
    TICK_MS = 1000,  /* for the changes of others, and turns that ran out */
    GATHER_MS = 100, /* between turns, so that small tickets share one */
    POLL_MS = 50,
    PROLONG_SECONDS = 2,
    FLUSH_SECONDS = 3,
    RECHECK_SECONDS = 10, /* while the topic may not be read */
};

struct ChangeRelay {
    DaemonState *state;
    Periodic *thread;
    int asleep; /* atomic: until the next tick */
    PoolUser pool_user;
    KafkaClient *client; /* NULL after a fatal error, until the next turn */
    rd_kafka_topic_t *topic;

    ChangeTurn turn;
    size_t unheard;              /* of its changes: sent, and neither acknowledged nor refused */
    rd_kafka_resp_err_t refusal; /* the first */
    gint64 prolong_at;
    gint64 next_complaint_at;
    gint64 next_check_at;
    gint64 next_request_at; /* for the right to read */
};

static void on_delivery(const rd_kafka_message_t *message, void *data)
{
    ChangeRelay *relay = data;
    relay->unheard--;
    if (!message->err)
        metrics_add(relay->state->metrics, METRIC_CHANGES_PUBLISHED, NO_LABELS, 1);
    else if (!relay->refusal)
        relay->refusal = message->err;
}

static bool open_producer(ChangeRelay *relay, GError **error)
{
    g_autoptr(Settings) settings = daemon_state_settings(relay->state);
    KafkaCallbacks callbacks = {.delivered = on_delivery, .data = relay};
    relay->client = kafka_client_new(&settings->kafka, KAFKA_BULK_PRODUCER, callbacks, error);
    if (relay->client)
        relay->topic = rd_kafka_topic_new(relay->client->handle, settings->kafka.changes_topic, NULL);
    return relay->client != NULL;
}

static void close_producer(ChangeRelay *relay)
{
    g_clear_pointer(&relay->topic, rd_kafka_topic_destroy);
    g_clear_pointer(&relay->client, kafka_client_free);
    relay->unheard = 0;
}

static void send_changes(ChangeRelay *relay)
{
    relay->refusal = RD_KAFKA_RESP_ERR_NO_ERROR;
    relay->prolong_at = g_get_monotonic_time() + PROLONG_SECONDS * G_TIME_SPAN_SECOND;
    for (size_t i = 0; i < json_array_size(relay->turn.changes) && !relay->refusal; i++) {
        const json_t *change = json_array_get(relay->turn.changes, i);
        const char *key = json_get_text(change, "key");
        g_autofree char *line = json_to_line(change);
        CloudEvent event = {NUMBER(json_integer_value(json_object_get(change, "sequence"))), "record",
                            json_get_text(change, "action"), key, json_get_text(change, "at")};
        relay->refusal = cloud_event_send(relay->client, relay->topic, &event, key, line, NULL);
        relay->unheard += !relay->refusal;
    }
}

/* Polls the producer and renews the turn's lease. If the lease is lost, the producer is closed, so that its unsent
 * changes cannot reach the topic after the next daemon's newer ones. */
static bool await_broker(ChangeRelay *relay, GError **error)
{
    rd_kafka_poll(relay->client->handle, POLL_MS);
    bool lost = false;
    if (relay->unheard > 0 && g_get_monotonic_time() >= relay->prolong_at) {
        relay->prolong_at = g_get_monotonic_time() + PROLONG_SECONDS * G_TIME_SPAN_SECOND;
        if (!pool_user_open(&relay->pool_user, error) ||
            !change_turn_prolong(relay->pool_user.database, &relay->turn, &lost, error))
            return false;
    }
    if (lost || rd_kafka_fatal_error(relay->client->handle, NULL, 0)) {
        relay->refusal = RD_KAFKA_RESP_ERR__MSG_TIMED_OUT;
        close_producer(relay);
    }
    return true;
}

static void ask_for_right_to_read(ChangeRelay *relay)
{
    gint64 now = g_get_monotonic_time();
    relay->next_check_at = now + RECHECK_SECONDS * G_TIME_SPAN_SECOND;
    if (now < relay->next_request_at)
        return;
    relay->next_request_at = now + G_TIME_SPAN_HOUR;
    log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"DEPENDENCY", "kafka"}),
              "Changes are published, but their topic cannot be corrected after a restore. Grant this user READ on it");
}

static bool begin_turn(ChangeRelay *relay, GError **error)
{
    PoolUser *pool_user = &relay->pool_user;
    bool may_check = g_get_monotonic_time() >= relay->next_check_at;
    if (!pool_user_open(pool_user, error) || !change_turn_take(pool_user->database, may_check, &relay->turn, error))
        return false;
    if (relay->turn.token == 0)
        return true;
    /* The turn counts as failed until send_changes clears this, so that an early return drops no unsent change. */
    relay->refusal = RD_KAFKA_RESP_ERR__MSG_TIMED_OUT;
    CheckOutcome check = relay->turn.must_check ? lost_changes_check(pool_user, &relay->turn, error) : CHECK_DONE;
    if (check == CHECK_FORBIDDEN)
        ask_for_right_to_read(relay);
    else if (check != CHECK_DONE)
        return check == CHECK_UNFINISHED;
    if (!pool_user_open(pool_user, error) || !change_turn_fill(pool_user->database, &relay->turn, error))
        return false;
    crash_point("changes_taken");
    if (!relay->client && !open_producer(relay, error))
        return false;
    send_changes(relay);
    return true;
}

static bool end_turn(ChangeRelay *relay, GError **error)
{
    crash_point("changes_published");
    if (relay->refusal && relay->topic)
        kafka_warn_of_refusal(relay->topic, relay->refusal, "Changes stay in their outbox, and tickets go on.",
                              &relay->next_complaint_at);
    return pool_user_open(&relay->pool_user, error) &&
           change_turn_end(relay->pool_user.database, &relay->turn, !relay->refusal, error);
}

/* One step of a turn. Sets how long to rest. */
static bool step(ChangeRelay *relay, gint64 *rest_ms, GError **error)
{
    *rest_ms = 0;
    if (relay->unheard > 0)
        return await_broker(relay, error);
    if (relay->turn.token != 0) {
        *rest_ms = relay->refusal ? TICK_MS : relay->turn.full ? 0 : GATHER_MS;
        return end_turn(relay, error);
    }
    g_atomic_int_set(&relay->asleep, true);
    if (!begin_turn(relay, error))
        return false;
    if (relay->turn.token == 0)
        *rest_ms = TICK_MS;
    else
        g_atomic_int_set(&relay->asleep, false);
    return true;
}

static gint64 relay_changes(void *data)
{
    ChangeRelay *relay = data;
    gint64 rest_ms = 0;
    g_autoptr(GError) error = NULL;
    if (!step(relay, &rest_ms, &error))
        return pool_user_failed(&relay->pool_user, error);
    if (relay->pool_user.database)
        pool_user_worked(&relay->pool_user);
    return rest_ms;
}

ChangeRelay *change_relay_start(DaemonState *state, GError **error)
{
    g_autofree ChangeRelay *relay = g_new(ChangeRelay, 1);
    *relay = (ChangeRelay){.state = state, .pool_user = {.state = state, .brief = true}};
    if (!open_producer(relay, error))
        return NULL;
    relay->thread = periodic_start("changes", relay_changes, relay);
    return g_steal_pointer(&relay);
}

void change_relay_wake(ChangeRelay *relay)
{
    if (relay && g_atomic_int_exchange(&relay->asleep, false))
        periodic_wake(relay->thread);
}

void change_relay_free(ChangeRelay *relay)
{
    if (!relay)
        return;
    periodic_free(relay->thread);
    Deadline flush = {g_get_monotonic_time() + FLUSH_SECONDS * G_TIME_SPAN_SECOND, &relay->state->cancelled};
    while (relay->pool_user.failures == 0 && deadline_check(&flush, NULL) && relay_changes(relay) < TICK_MS)
        continue;
    close_producer(relay);
    change_turn_clear(&relay->turn);
    g_free(relay);
}
