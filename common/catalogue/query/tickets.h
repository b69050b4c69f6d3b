/* Pages of answered tickets, newest first. */
#pragma once

#include "base/json.h"
#include "catalogue/query/query.h"

/* What is NULL lets all through. */
typedef struct {
    const char *status;
    const char *type;
    const char *user;
} TicketFilter;

/* A new array of their events, each without its lists and with "reverted". Events are the same for every audience. */
json_t *query_tickets(const Query *query, const TicketFilter *filter, Page *page, GError **error);
