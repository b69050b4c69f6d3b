/* Pages of tickets: those that daemons have read and not yet answered, and then the answered ones, newest first. */
#pragma once

#include "catalogue/query/query.h"

/* What is zero lets all through, but tickets are listed in flight only if `statuses` has "queued" or "running". */
typedef struct {
    List statuses;
    const char *type;
    const char *user;
    const char *code;
    const char *since; /* a Moment's text */
} TicketFilter;

/* Adds statuses that have commas between them. `flag` is what the user gave them to, for ERROR_USAGE. */
bool ticket_filter_add_statuses(TicketFilter *filter, Arena *arena, const char *flag, const char *text, GError **error);

/* A new array of flights, and of events without their lists and with "reverted" and "codes". They are the same for
 * every audience. Fails with ERROR_USAGE if there is no such code. */
json_t *query_tickets(const Query *query, const TicketFilter *filter, Page *page, GError **error);

/* A new reference to a ticket's latest progress message, with "since", and with its state as "status" too; or to null
 * if it is not in flight. A standby knows of none. */
json_t *query_flight(const Query *query, const char *ticket_id, GError **error);

/* A new {"since", "hours", "codes"}: how many tickets ended how in each hour, and how many had each problem code. */
json_t *query_summary(const Query *query, const char *since, GError **error);
