/* Sends outbox rows to Kafka as CloudEvents, and collects the broker's acknowledgements. For the relay's thread. */
#pragma once

#include "service/shared.h"

typedef struct {
    gint64 outbox_id;
    const char *event_id;
    const char *ticket_id; /* or NULL */
    const char *status;
    const char *time;
    const char *json;
} OutgoingEvent;

typedef struct Publisher Publisher;

/* It sends shared->relay_wakeup when publisher_poll has something to do. */
Publisher *publisher_new(Shared *shared, GError **error);
void publisher_free(Publisher *publisher);

/* Never waits. An event that is still on its way is not sent twice; one that fails is just never acknowledged. */
void publisher_send(Publisher *publisher, const OutgoingEvent *event);

/* Appends the outbox ids that the broker has acknowledged to `acknowledged`, an array of gint64.
 * After a fatal error, replaces the producer. */
void publisher_poll(Publisher *publisher, GArray *acknowledged);

bool publisher_has_room(const Publisher *publisher);
bool publisher_is_idle(const Publisher *publisher);
