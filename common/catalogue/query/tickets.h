/* Pages of answered tickets, newest first; and the tickets that daemons have read and not yet answered. */
#pragma once

#include "base/json.h"
#include "catalogue/query/query.h"

/* What is zero lets all through. */
typedef struct {
    List statuses; /* of those in flight: "queued" and "running" */
    const char *type;
    const char *user;
    const char *code;
    const char *since; /* a Moment's text */
    const char *ticket_id;
} TicketFilter;

/* A new array of their events, each without its lists and with "reverted". Events are the same for every audience. */
json_t *query_tickets(const Query *query, const TicketFilter *filter, Page *page, GError **error);

/* A new array of progress messages, each with "since", and with its state as "status" too. A standby knows of none. */
json_t *query_flights(const Query *query, const TicketFilter *filter, size_t limit, GError **error);
