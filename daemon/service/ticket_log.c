#include "service/ticket_log.h"

#include "base/text.h"
#include "service/systemd/journal.h"

void ticket_log_clear(TicketLog *log)
{
    g_clear_pointer(&log->ticket_id, g_free);
    g_clear_pointer(&log->ticket_type, g_free);
    g_clear_pointer(&log->user, g_free);
}

void ticket_log_name(TicketLog *log, const char *ticket_id, const char *ticket_type, const char *user)
{
    ticket_log_clear(log);
    log->ticket_id = g_strdup(ticket_id);
    log->ticket_type = g_strdup(ticket_type);
    log->user = user ? text_printable(user) : NULL;
}

void ticket_log_write(const TicketLog *log, LogLevel level, const char *message_id, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    const Message *message = log->message;
    g_autofree char *subject = log->ticket_id
                                   ? g_strconcat("Ticket ", log->ticket_id, NULL)
                                   : g_strdup_printf("The message at offset %" G_GINT64_FORMAT " of partition %d",
                                                     message->offset, message->partition);
    log_write(level,
              LOG_FIELDS({"MESSAGE_ID", message_id}, {"TICKET_ID", log->ticket_id}, {"TICKET_TYPE", log->ticket_type},
                         {"TICKET_USER", log->user}, {"KAFKA_PARTITION", NUMBER(message->partition)},
                         {"KAFKA_OFFSET", NUMBER(message->offset)}),
              "%s %s", subject, text);
}

static void count_times(Metrics *metrics, const Message *message, const Outcome *outcome, Wait wait)
{
    if (message->timestamp >= 0)
        metrics_observe(metrics, METRIC_QUEUE_WAIT, NO_LABELS,
                        (double)MAX(wait.ended_at - message->timestamp, 0) / 1000);
    metrics_observe(metrics, METRIC_STAGE_DURATION, LABELS("queue"), wait.in_daemon);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        metrics_observe(metrics, METRIC_STAGE_DURATION, LABELS(stage_name(stage)),
                        (double)outcome->stage_microseconds[stage] / G_USEC_PER_SEC);
    if (outcome->conflicts > 0)
        metrics_add(metrics, METRIC_RETRIES, LABELS("conflict"), outcome->conflicts);
}

void ticket_log_outcome(TicketLog *log, Metrics *metrics, const Outcome *outcome, Wait wait)
{
    const json_t *event = outcome->event;
    bool cancelled = outcome->newly_cancelled;
    if (!cancelled && outcome->redelivered && log->message->skipped)
        return;
    if (!cancelled && (outcome->redelivered || outcome->repeated)) {
        ticket_log_name(log, json_get_text(event, "ticket_id"), json_get_text(event, "ticket_type"),
                        json_get_text(event, "user"));
        metrics_add(metrics, METRIC_REDELIVERIES, NO_LABELS, 1);
        ticket_log_write(log, LOG_LEVEL_INFO, MESSAGE_TICKET_REDELIVERED,
                         "was answered before (%s), and is not run again", status_name(outcome->status));
        return;
    }
    journal_log_event(event, log->message->partition, log->message->offset);
    metrics_count_event(metrics, event);
    if (!cancelled)
        count_times(metrics, log->message, outcome, wait);
}
