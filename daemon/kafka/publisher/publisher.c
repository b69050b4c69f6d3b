#include "kafka/publisher/publisher.h"

#include "base/crash_point.h"
#include "base/log.h"
#include "service/systemd/journal.h"
#include "ticket/event_cut.h"

#include <string.h>

enum {
    MOST_BYTES_UNDER_WAY = 16 * 1024 * 1024,
    COMPLAINT_SECONDS = 300,
    TROUBLE_SECONDS = 30, /* with no further failure, after which another daemon must have published the event */
};

/* An event on its way. */
typedef struct {
    OutgoingEvent event; /* first, for its outbox id */
    GStringChunk *texts;
    bool single;
    int cuts;
    const char *key;
} Parcel;

/* The warnings that could recur with every event, and so are logged at most once in COMPLAINT_SECONDS. */
typedef enum {
    COMPLAINT_SIZE,
    COMPLAINT_KEY,
    COMPLAINT_COUNT,
} Complaint;

struct Publisher {
    DaemonState *state;
    Producer *batching;
    Producer *single;    /* NULL until a batch is refused */
    GHashTable *parcels; /* a set, by outbox id */
    size_t bytes;
    GArray *acknowledged; /* during a poll */
    gint64 next_complaint_at[COMPLAINT_COUNT];
    gint64 failed_id; /* the last event that stayed in the outbox, until trouble_ends_at; or 0 */
    gint64 trouble_ends_at;
    bool replaced; /* the producer is not the first */
};

static void parcel_free(void *data)
{
    Parcel *parcel = data;
    g_string_chunk_free(parcel->texts);
    g_free(parcel);
}

static Parcel *parcel_new(const OutgoingEvent *event)
{
    Parcel *parcel = g_new(Parcel, 1);
    *parcel = (Parcel){.event = *event, .texts = g_string_chunk_new(1024)};
    OutgoingEvent *own = &parcel->event;
    const char **texts[] = {&own->event_id, &own->ticket_id, &own->status, &own->time, &own->json};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = *texts[i] ? g_string_chunk_insert(parcel->texts, *texts[i]) : NULL;
    parcel->key = own->ticket_id;
    return parcel;
}

static void forget(Publisher *publisher, Parcel *parcel)
{
    publisher->bytes -= strlen(parcel->event.json);
    g_hash_table_remove(publisher->parcels, parcel);
}

static void end_trouble(Publisher *publisher)
{
    publisher->failed_id = 0;
    health_report(publisher->state->health, DEPENDENCY_KAFKA, publisher, NULL);
}

static void leave_in_outbox(Publisher *publisher, Parcel *parcel, rd_kafka_resp_err_t code)
{
    /* The monitor reports an outage and a missing topic. */
    bool from_broker = code > RD_KAFKA_RESP_ERR_NO_ERROR && code != RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART;
    if (from_broker) {
        g_autoptr(GError) trouble = NULL;
        kafka_fail_topic(producer_topic_for(publisher->batching, &parcel->event), code, &trouble);
        g_prefix_error(&trouble, "An event stays in the outbox. ");
        health_report(publisher->state->health, DEPENDENCY_KAFKA, publisher, trouble->message);
        publisher->failed_id = parcel->event.outbox_id;
        publisher->trouble_ends_at = g_get_monotonic_time() + TROUBLE_SECONDS * G_TIME_SPAN_SECOND;
    }
    forget(publisher, parcel);
}

static void complain(Publisher *publisher, const Parcel *parcel, Complaint complaint)
{
    static const char *const texts[COMPLAINT_COUNT] = {
        [COMPLAINT_SIZE] = "as too large, so such events are cut further. Raise its max.message.bytes to 1 MB",
        [COMPLAINT_KEY] = "that has no ticket id for a key, so such events get their event_id as one. Set its "
                          "cleanup.policy to delete",
    };
    gint64 now = g_get_monotonic_time();
    if (now < publisher->next_complaint_at[complaint])
        return;
    publisher->next_complaint_at[complaint] = now + COMPLAINT_SECONDS * G_TIME_SPAN_SECOND;
    log_write(LOG_LEVEL_WARNING,
              LOG_FIELDS({"MESSAGE_ID", MESSAGE_EVENT_REFUSED}, {"DEPENDENCY", "kafka"},
                         {"TICKET_ID", parcel->event.ticket_id}),
              "The topic %s refused an event %s", producer_topic_for(publisher->batching, &parcel->event),
              texts[complaint]);
}

/* Changes what may have caused a refusal. False if there is nothing to change. */
static bool amend(Publisher *publisher, Parcel *parcel, rd_kafka_resp_err_t code)
{
    bool too_large = code == RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE || code == RD_KAFKA_RESP_ERR_RECORD_LIST_TOO_LARGE;
    bool invalid = code == RD_KAFKA_RESP_ERR_INVALID_RECORD || code == RD_KAFKA_RESP_ERR_INVALID_MSG;
    if (!parcel->single) {
        parcel->single = too_large || invalid;
        return parcel->single;
    }
    if (too_large) {
        parcel->cuts++;
        complain(publisher, parcel, COMPLAINT_SIZE);
    } else if (invalid && !parcel->key) {
        parcel->key = parcel->event.event_id;
        complain(publisher, parcel, COMPLAINT_KEY);
    } else {
        return false;
    }
    return true;
}

static void on_delivery(const rd_kafka_message_t *message, void *data);

static Producer *open_producer(Publisher *publisher, KafkaRole role, GError **error)
{
    return producer_new(publisher->state, role, (KafkaCallbacks){.delivered = on_delivery, .data = publisher}, error);
}

static void dispatch(Publisher *publisher, Parcel *parcel)
{
    rd_kafka_resp_err_t code = RD_KAFKA_RESP_ERR_NO_ERROR;
    do {
        if (parcel->single && !publisher->single)
            publisher->single = open_producer(publisher, KAFKA_SINGLE_PRODUCER, NULL);
        Producer *producer = parcel->single ? publisher->single : publisher->batching;
        g_autofree char *cut = parcel->cuts > 0 ? event_cut(parcel->event.json, parcel->cuts) : NULL;
        if (!producer || (parcel->cuts > 0 && !cut)) {
            code = RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE;
            break;
        }
        code = producer_send(producer, &parcel->event, parcel->key, cut ? cut : parcel->event.json, parcel);
    } while (code && amend(publisher, parcel, code));
    if (code)
        leave_in_outbox(publisher, parcel, code);
}

static void on_delivery(const rd_kafka_message_t *message, void *data)
{
    Publisher *publisher = data;
    Parcel *parcel = message->_private;
    if (message->err && amend(publisher, parcel, message->err)) {
        dispatch(publisher, parcel);
    } else if (message->err) {
        leave_in_outbox(publisher, parcel, message->err);
    } else {
        crash_point("published");
        g_array_append_val(publisher->acknowledged, parcel->event.outbox_id);
        metrics_add(publisher->state->metrics, METRIC_EVENTS_PUBLISHED, NO_LABELS, 1);
        if (parcel->event.outbox_id == publisher->failed_id)
            end_trouble(publisher);
        forget(publisher, parcel);
    }
}

static void close_producers(Publisher *publisher)
{
    g_clear_pointer(&publisher->batching, producer_free);
    g_clear_pointer(&publisher->single, producer_free);
    g_hash_table_remove_all(publisher->parcels);
    publisher->bytes = 0;
}

Publisher *publisher_new(DaemonState *state, GError **error)
{
    Publisher *publisher = g_new0(Publisher, 1);
    publisher->state = state;
    publisher->parcels = g_hash_table_new_full(g_int64_hash, g_int64_equal, parcel_free, NULL);
    publisher->batching = open_producer(publisher, KAFKA_PRODUCER, error);
    if (!publisher->batching)
        g_clear_pointer(&publisher, publisher_free);
    return publisher;
}

void publisher_free(Publisher *publisher)
{
    if (!publisher)
        return;
    close_producers(publisher);
    g_hash_table_unref(publisher->parcels);
    g_free(publisher);
}

void publisher_send(Publisher *publisher, const OutgoingEvent *event)
{
    if (!publisher->batching)
        return;
    if (crash_is_wanted("producer") && !publisher->replaced)
        producer_break(publisher->batching);
    Parcel *parcel = parcel_new(event);
    publisher->bytes += strlen(event->json);
    g_hash_table_add(publisher->parcels, parcel);
    dispatch(publisher, parcel);
}

void publisher_poll(Publisher *publisher, GArray *acknowledged)
{
    if (publisher->failed_id != 0 && g_get_monotonic_time() > publisher->trouble_ends_at)
        end_trouble(publisher);
    publisher->acknowledged = acknowledged;
    g_autoptr(GError) fatal = NULL;
    if (!publisher->batching || (producer_poll(publisher->batching, &fatal) &&
                                 (!publisher->single || producer_poll(publisher->single, &fatal))))
        return;

    log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"DEPENDENCY", "kafka"}),
              "Replacing the Kafka producer, whose events are still in the outbox: %s", fatal->message);
    close_producers(publisher);
    publisher->replaced = true;
    g_autoptr(GError) failure = NULL;
    publisher->batching = open_producer(publisher, KAFKA_PRODUCER, &failure);
    if (failure)
        daemon_state_fail(publisher->state, failure);
}

GArray *publisher_under_way(const Publisher *publisher)
{
    GArray *ids = g_array_new(false, false, sizeof(gint64));
    GHashTableIter each;
    void *parcel = NULL;
    g_hash_table_iter_init(&each, publisher->parcels);
    while (g_hash_table_iter_next(&each, &parcel, NULL))
        g_array_append_val(ids, ((Parcel *)parcel)->event.outbox_id);
    return ids;
}

bool publisher_has_room(const Publisher *publisher)
{
    return publisher->bytes < MOST_BYTES_UNDER_WAY;
}

bool publisher_is_idle(const Publisher *publisher)
{
    return g_hash_table_size(publisher->parcels) == 0;
}
