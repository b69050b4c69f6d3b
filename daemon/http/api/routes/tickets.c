/* Tickets, their lists and their previews, which any holder of a token may see whole. */
#include "catalogue/query/tickets/tickets.h"
#include "base/values/moment.h"
#include "catalogue/query/tickets/runs.h"
#include "catalogue/query/tickets/staged.h"
#include "http/api/paging.h"
#include "http/api/routes/routes.h"
#include "ticket/event.h"

#include <string.h>

static json_t *read_tickets(Call *call, const void *filter, Page *page, GError **error)
{
    return query_tickets(call->query, filter, page, error);
}

Reply answer_tickets(Call *call, GError **error)
{
    const Target *target = &call->target;
    TicketFilter filter = {.type = target_value(target, "type"),
                           .user = target_value(target, "user"),
                           .code = target_value(target, "code")};
    List statuses = target_values(target, call->arena, "status");
    LIST_EACH (const char, status, &statuses)
        if (!ticket_filter_add_statuses(&filter, call->arena, "status", status, error))
            return NO_REPLY;
    Page page;
    if (!target_since(target, call->arena, &filter.since, error) || !paging_read(target, call->arena, &page, error) ||
        !call_begin_query(call, AUDIENCE_STAFF, error))
        return NO_REPLY;
    return paging_reply(call, read_tickets, &filter, page, error);
}

/* Finds the run that is asked for, and gives a new reference to the ticket's flight, or to null if none counts. Once a
 * ticket has completed, a further posting can change nothing. */
static json_t *find_ticket(Call *call, gint64 run_id, TicketRun *run, GError **error)
{
    const char *event_id = target_value(&call->target, "event");
    if (!call_begin_query(call, AUDIENCE_STAFF, error) ||
        !query_run(call->query, call_id(call), event_id, run_id, run, error))
        return NULL;
    bool is_settled = event_id || run_id || (run->id && event_status(run->event) == STATUS_COMPLETED);
    json_t *flight = is_settled ? json_null() : query_flight(call->query, call_id(call), error);
    if (run->id || !json_is_null(flight))
        return flight;
    error_set(error, ERROR_NOT_FOUND,
              event_id || run_id ? "No ticket with the id \"%s\" has this event"
                                 : "No ticket has the id \"%s\". One that was just posted may not have been read yet",
              call_id(call));
    return NULL;
}

Reply answer_ticket(Call *call, GError **error)
{
    g_auto(TicketRun) run = {0};
    g_autoptr(json_t) flight = find_ticket(call, 0, &run, error);
    if (!flight)
        return NO_REPLY;
    bool is_finished = json_is_null(flight);
    return reply_json(json_pack("{ss ss sO sO? sb sO?}", "ticket_id", call_id(call), "state",
                                is_finished ? "finished" : json_get_text(flight, "state"), "progress", flight, "event",
                                is_finished ? run.event : NULL, "reverted", run.reverted, "ticket",
                                is_finished ? run.ticket : NULL));
}

static json_t *read_run_list(Call *call, const void *run, Page *page, GError **error)
{
    return query_run_list(call->query, run, strrchr(call->route, '/') + 1, page, error);
}

static Reply refuse_unfinished(const Call *call, const json_t *flight)
{
    return reply_refusal(
        REFUSAL_NOT_FINISHED,
        arena_printf(call->arena, "The ticket is %s. Ask again when it has finished", json_get_text(flight, "state")),
        NULL);
}

/* The page's part is its run, so that a new attempt does not change the list under its reader. */
Reply answer_ticket_list(Call *call, GError **error)
{
    Page page;
    g_auto(TicketRun) run = {0};
    g_autoptr(json_t) flight =
        paging_read(&call->target, call->arena, &page, error) ? find_ticket(call, page.part, &run, error) : NULL;
    if (!json_is_null(flight))
        return flight ? refuse_unfinished(call, flight) : NO_REPLY;
    page.part = run.id;
    return paging_reply(call, read_run_list, &run, page, error);
}

static json_t *read_staged(Call *call, const void *preview, Page *page, GError **error)
{
    return query_staged(call->query, preview, page, error);
}

Reply answer_staged(Call *call, GError **error)
{
    Preview preview = {0};
    Page page;
    g_auto(TicketRun) run = {0};
    if (!target_flag(&call->target, "problems", &preview.only_problems, error) ||
        !paging_read(&call->target, call->arena, &page, error))
        return NO_REPLY;
    g_autoptr(json_t) flight = find_ticket(call, 0, &run, error);
    if (!json_is_null(flight))
        return flight ? refuse_unfinished(call, flight) : NO_REPLY;
    return query_find_split(call->query, call_id(call), &preview, error)
               ? paging_reply(call, read_staged, &preview, page, error)
               : NO_REPLY;
}

Reply answer_staged_record(Call *call, GError **error)
{
    Preview preview = {0};
    if (!call_begin_query(call, AUDIENCE_STAFF, error) ||
        !query_find_split(call->query, call_id(call), &preview, error))
        return NO_REPLY;
    return reply_json(query_staged_record(call->query, &preview, call->path_values.items[1], error));
}

Reply answer_summary(Call *call, GError **error)
{
    Moment yesterday = moment_at(moment_clock() - G_TIME_SPAN_DAY / G_TIME_SPAN_MILLISECOND);
    const char *since = yesterday.text;
    if (!target_since(&call->target, call->arena, &since, error) || !call_begin_query(call, AUDIENCE_STAFF, error))
        return NO_REPLY;
    return reply_json(query_summary(call->query, since, error));
}
