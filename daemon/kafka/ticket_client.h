/* For a client: posts a ticket, and finds its event on the results and errors topics. */
#pragma once

#include "kafka/client.h"

typedef struct {
    int partition;
    gint64 offset;
} Receipt;

/* Returns when the broker has the ticket. */
bool ticket_post(const KafkaSettings *settings, const json_t *ticket, const char *key, Receipt *receipt,
                 GError **error);

typedef struct EventReader EventReader;

/* Reads the events that are published from now on, so open it before posting. It joins no consumer group. */
EventReader *event_reader_open(const KafkaSettings *settings, GError **error);
void event_reader_free(EventReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EventReader, event_reader_free)

/* The event of the ticket that was posted with this receipt, or NULL if none comes within `seconds`. */
json_t *event_reader_wait(EventReader *reader, const char *ticket_id, Receipt receipt, gint64 seconds);
