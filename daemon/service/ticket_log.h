/* What the journal and the metrics are told of one message in a worker's hands. */
#pragma once

#include "base/log.h"
#include "service/metrics.h"
#include "ticket/pipeline.h"

/* Start with the message alone. */
typedef struct {
    const Message *message;
    char *ticket_id; /* NULL until it is named */
    char *ticket_type;
    char *user;
} TicketLog;

void ticket_log_name(TicketLog *log, const char *ticket_id, const char *ticket_type, const char *user);
void ticket_log_clear(TicketLog *log);

/* Logs a sentence that begins with the ticket, or with the message's place. `message_id` may be NULL. */
void ticket_log_write(const TicketLog *log, LogLevel level, const char *message_id, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

typedef struct {
    double in_daemon; /* seconds */
    gint64 ended_at;  /* Unix time in milliseconds */
} Wait;

/* Logs and counts how it ended. */
void ticket_log_outcome(TicketLog *log, Metrics *metrics, const Outcome *outcome, Wait wait);
