/* For a client: posts a ticket, and finds its event on the results and errors topics. */
#pragma once

#include "service/kafka.h"

typedef struct {
    int partition;
    gint64 offset;
} Receipt;

/* Returns when the broker has the ticket. */
bool ticket_post(const KafkaSettings *settings, const json_t *ticket, const char *key, Receipt *receipt,
                 GError **error);

typedef struct AnswerReader AnswerReader;

/* Reads the events that are published from now on, so open it before posting. It joins no consumer group. */
AnswerReader *answer_reader_open(const KafkaSettings *settings, GError **error);
void answer_reader_free(AnswerReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AnswerReader, answer_reader_free)

/* The event of the ticket that was posted with this receipt, or NULL if none comes within `seconds`. */
json_t *answer_reader_wait(AnswerReader *reader, const char *ticket_id, Receipt receipt, gint64 seconds);
