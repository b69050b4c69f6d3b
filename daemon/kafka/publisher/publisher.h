/* Gets outbox rows into Kafka, and collects the broker's acknowledgements. For the relay's thread.
 *
 * A broker refuses a whole batch for one event in it. The events of such a batch are sent again one by one, and one
 * that is still refused is cut, or given a key, until it is taken. */
#pragma once

#include "kafka/publisher/producer.h"

typedef struct Publisher Publisher;

/* It sends state->relay_wakeup when publisher_poll has something to do. */
Publisher *publisher_new(DaemonState *state, GError **error);
void publisher_free(Publisher *publisher);

/* Never waits. The event must not be on its way already. One that fails is just never acknowledged. */
void publisher_send(Publisher *publisher, const OutgoingEvent *event);

/* Appends the outbox ids that the broker has acknowledged to `acknowledged`, an array of gint64.
 * After a fatal error, replaces the producer. */
void publisher_poll(Publisher *publisher, GArray *acknowledged);

/* The outbox ids of the events that are on their way, as gint64. */
GArray *publisher_under_way(const Publisher *publisher);

bool publisher_has_room(const Publisher *publisher);
bool publisher_is_idle(const Publisher *publisher);
