#include "http/api/routes/routes.h"

typedef struct {
    const char *pattern;
    Answerer answer;
    const char *const *parameters; /* NULL for any */
    const char *repeatable;
} Route;

#define TAKES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define PAGED "limit", "after"

/* The first that fits answers. */
static const Route ROUTES[] = {
    {"/v1/tickets", answer_tickets, TAKES("status", "type", "user", "code", "since", PAGED), "status"},
    {"/v1/tickets/{id}/problems", answer_ticket_list, TAKES("event", PAGED)},
    {"/v1/tickets/{id}/records", answer_ticket_list, TAKES("event", PAGED)},
    {"/v1/tickets/{id}/files_erased", answer_ticket_list, TAKES("event", PAGED)},
    {"/v1/tickets/{id}/staged", answer_staged, TAKES("problems", PAGED)},
    {"/v1/tickets/{id}/staged/{index}", answer_staged_record, TAKES(NULL)},
    {"/v1/tickets/{id}", answer_ticket, TAKES("event")},
    {"/v1/records", answer_records, TAKES("q", "type", "language", "term", "parent", "since", PAGED)},
    {"/v1/records/{id}/history", answer_history, TAKES(PAGED)},
    {"/v1/records/{id}", answer_record, TAKES(NULL)},
    {"/v1/files/{sha256}", answer_file, TAKES(NULL)},
    {"/v1/exports/{format}", answer_export, TAKES("id", "ticket", "since", "report"), "id"},
    {"/v1/terms", answer_terms, TAKES("scheme", "q", PAGED)},
    {"/v1/summary", answer_summary, TAKES("since")},
    {"/v1/openapi.yaml", answer_openapi, TAKES(NULL)},
    {"/", answer_page},
    {"/web/{path}", answer_page},
};

static Reply answer_by_route(Call *call, GError **error)
{
    for (const Route *route = ROUTES; route < ROUTES + G_N_ELEMENTS(ROUTES); route++) {
        if (!target_matches(&call->target, call->arena, route->pattern, &call->path_values))
            continue;
        call->route = route->pattern;
        bool sound = !route->parameters || target_check(&call->target, route->parameters, route->repeatable, error);
        return sound ? route->answer(call, error) : NO_REPLY;
    }
    error_set(error, ERROR_NOT_FOUND, "There is nothing at this address. /v1/openapi.yaml lists what there is");
    return NO_REPLY;
}

Reply routes_answer(Call *call, const char *address)
{
    g_autoptr(GError) error = NULL;
    Reply reply = target_parse(call->arena, address, &call->target, &error) ? answer_by_route(call, &error) : NO_REPLY;
    call_end_query(call, error);
    return error ? reply_to_error(error) : reply;
}
