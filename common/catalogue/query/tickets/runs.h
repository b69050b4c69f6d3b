/* One answer to a ticket, and pages of its lists, uncut. They are the same for every audience. */
#pragma once

#include "catalogue/query/query.h"

typedef struct {
    gint64 id;     /* 0 if there is none */
    json_t *event; /* as it was made */
    bool reverted;
    json_t *ticket; /* see ticket_to_keep; or NULL */
} TicketRun;

void ticket_run_clear(TicketRun *run);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TicketRun, ticket_run_clear)

/* The ticket's latest attempt; or the run with this `event_id` unless that is NULL, or with this `id` unless it is 0.
 * The last is for the further pages of a list, so an event that is cut may then have only `status` and `truncated`. */
bool query_run(const Query *query, const char *ticket_id, const char *event_id, gint64 id, TicketRun *run,
               GError **error);

/* A new array. `list` is the event's key for it: problems, records or files_erased. */
json_t *query_run_list(const Query *query, const TicketRun *run, const char *list, Page *page, GError **error);
