/* For a client: posts a ticket, and finds its event on the results and errors topics. */
#pragma once

#include "kafka/client.h"

typedef struct {
    int partition;
    gint64 offset;
} Receipt;

/* Both return when the broker has the ticket. The second posts a copy of a message, with its key and headers. */
bool ticket_post(const KafkaSettings *settings, const json_t *ticket, const char *key, Receipt *receipt,
                 GError **error);
bool ticket_post_again(const KafkaSettings *settings, const rd_kafka_message_t *message, Receipt *receipt,
                       GError **error);

typedef struct EventReader EventReader;

/* Reads the events that are published from now on, so open it before posting. It joins no consumer group.
 * `with_progress` reads the progress topic too, if there is one that can be read. */
EventReader *event_reader_open(const KafkaSettings *settings, bool with_progress, GError **error);
void event_reader_free(EventReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EventReader, event_reader_free)

/* Waits a moment for word of the ticket that was posted with this receipt. Gives its event, or a progress message,
 * which alone has a "state"; or NULL. */
json_t *event_reader_next(EventReader *reader, const char *ticket_id, Receipt receipt);
