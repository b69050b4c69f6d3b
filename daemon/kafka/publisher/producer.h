/* One Kafka producer for the two topics of events, which it sends as CloudEvents. For the relay's thread. */
#pragma once

#include "kafka/client.h"
#include "service/daemon_state.h"

typedef struct {
    gint64 outbox_id;
    const char *event_id;
    const char *ticket_id; /* or NULL */
    const char *status;
    const char *time;
    const char *json;
} OutgoingEvent;

typedef struct Producer Producer;

/* It sends state->relay_wakeup when producer_poll has deliveries to tell of. */
Producer *producer_new(DaemonState *state, KafkaRole role, KafkaCallbacks callbacks, GError **error);
void producer_free(Producer *producer);

/* Sends `value` under `key`, or none, with the headers and to the topic of `event`. `token` comes back with the
 * delivery, unless this fails. */
rd_kafka_resp_err_t producer_send(Producer *producer, const OutgoingEvent *event, const char *key, const char *value,
                                  void *token);

const char *producer_topic_for(const Producer *producer, const OutgoingEvent *event);

/* Fails if the producer is of no further use. */
bool producer_poll(Producer *producer, GError **error);

/* Raises a fatal error in the producer, for tests. */
void producer_break(Producer *producer);
