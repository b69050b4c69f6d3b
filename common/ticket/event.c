#include "ticket/event.h"

#include "base/values/moment.h"

#include <string.h>

const char *status_name(Status status)
{
    static const char *const names[] = {
        [STATUS_COMPLETED] = "completed",
        [STATUS_PREVIEWED] = "previewed",
        [STATUS_NEEDS_CONFIRMATION] = "needs_confirmation",
        [STATUS_REJECTED] = "rejected",
        [STATUS_FAILED] = "failed",
    };
    return names[status];
}

Status event_status(const json_t *event)
{
    Status status = STATUS_COMPLETED;
    while (status < STATUS_FAILED && g_strcmp0(status_name(status), json_get_text(event, "status")) != 0)
        status++;
    return status;
}

typedef struct {
    json_t *list;
    size_t room;
    size_t exempt; /* how many entries may use `reserve` too */
    size_t reserve;
} ListFilling;

static size_t size_of(const json_t *value)
{
    return json_dumpb(value, NULL, 0, JSON_COMPACT) + strlen(",");
}

static bool add_entry(const char *line, void *data)
{
    ListFilling *filling = data;
    size_t size = strlen(line) + strlen(",");
    size_t reserve = json_array_size(filling->list) < filling->exempt ? 0 : filling->reserve;
    if (size + reserve > filling->room)
        return false;
    filling->room -= size;
    return json_array_append_new(filling->list, json_loads(line, 0, NULL)) == 0;
}

/* The record that does not fit is given with as many of its changes as do. */
static bool add_record(const char *line, void *data)
{
    ListFilling *filling = data;
    if (add_entry(line, filling))
        return true;
    g_autoptr(json_t) record = json_loads(line, 0, NULL);
    g_autoptr(json_t) changes = json_incref(json_object_get(record, "changes"));
    json_object_set_new(record, "changes", json_array());
    size_t size = size_of(record);
    if (size > filling->room)
        return false;
    for (size_t i = 0; i < json_array_size(changes); i++) {
        json_t *change = json_array_get(changes, i);
        if (size + size_of(change) <= filling->room) {
            size += size_of(change);
            json_array_append(json_object_get(record, "changes"), change);
        }
    }
    json_array_append(filling->list, record);
    return false;
}

/* Returns whether all fitted. Warnings, and then erased files, leave some room for what follows them. */
static bool fill_lists(json_t *event, const Report *report, size_t room)
{
    size_t wanted = spill_end(report->records);
    ListFilling filling = {json_object_get(event, "problems"), room, problems_count(report->problems, SEVERITY_ERROR),
                           MIN(wanted + spill_end(report->erased_files), room / 2)};
    bool whole = problems_each(report->problems, add_entry, &filling);

    filling = (ListFilling){json_object_get(event, "files_erased"), filling.room, 0, MIN(wanted, filling.room / 2)};
    whole &= spill_each(report->erased_files, add_entry, &filling);

    filling = (ListFilling){json_object_get(event, "records"), filling.room};
    return spill_each(report->records, add_record, &filling) && whole;
}

static json_t *counts_of(const Report *report)
{
    json_t *counts = json_pack("{sisisisisIsI}", "created", 0, "updated", 0, "unchanged", 0, "deleted", 0, "errors",
                               (json_int_t)problems_count(report->problems, SEVERITY_ERROR), "warnings",
                               (json_int_t)problems_count(report->problems, SEVERITY_WARNING));
    json_object_update(counts, report->counts);
    return counts;
}

/* A message that does not count as an attempt of its ticket has no attempt number, so its link names the event. */
static json_t *report_url(const Report *report, const char *event_id)
{
    const char *start = report->public_url;
    if (!start || !*start || !report->ticket->id)
        return json_null();
    g_autofree char *id = g_uri_escape_string(report->ticket->id, NULL, false);
    return json_sprintf("%s%s#/tickets/%s%s%s", start, g_str_has_suffix(start, "/") ? "" : "/", id,
                        report->attempt > 0 ? "" : "?event=", report->attempt > 0 ? "" : event_id);
}

static void add_times_and_links(json_t *event, const Report *report)
{
    const Message *message = report->message;
    bool has_timestamp = message->topic && message->timestamp >= 0;
    json_object_set_new(event, "posted_at", json_text(has_timestamp ? moment_at(message->timestamp).text : NULL));
    json_object_set_new(event, "started_at", json_string(moment_at(report->started_at).text));
    json_object_set_new(event, "report_url", report_url(report, json_get_text(event, "event_id")));
}

json_t *event_new(const Report *report, size_t largest)
{
    const Ticket *ticket = report->ticket;
    const Message *message = report->message;
    g_autofree char *event_id = g_uuid_string_random();
    json_t *event = json_object();
    json_object_set_new(event, "event_id", json_string(event_id));
    json_object_set_new(event, "ticket_id", json_text(ticket->id));
    json_object_set_new(event, "ticket_type", json_text(ticket->type));
    json_object_set_new(event, "attempt", report->attempt > 0 ? json_integer(report->attempt) : json_null());
    json_object_set_new(event, "status", json_string(status_name(report->status)));
    json_object_set_new(event, "user", json_text(ticket->user));
    json_object_set_new(event, "context", ticket->context ? json_incref(ticket->context) : json_object());
    json_object_set_new(event, "finished_at", json_string(moment_now().text));
    json_object_set_new(event, "duration_ms", json_integer(report->duration_ms));
    json_object_set_new(event, "counts", counts_of(report));
    json_object_set_new(event, "records", json_array());
    json_object_set_new(event, "problems", json_array());
    json_object_set_new(event, "truncated", json_false());
    if (report->confirmation)
        json_object_set_new(event, "confirmation", json_string(report->confirmation));
    if (report->confirmation || spill_end(report->erased_files) > 0)
        json_object_set_new(event, "files_erased", json_array());
    if (message->topic)
        json_object_set_new(event, "source",
                            json_pack("{sssisI}", "topic", message->topic, "partition", message->partition, "offset",
                                      (json_int_t)message->offset));
    json_object_set_new(event, "event_version", json_integer(2));
    json_object_set_new(event, "problem_counts", problems_count_by_code(report->problems));
    add_times_and_links(event, report);

    json_object_set_new(event, "truncated", json_boolean(!fill_lists(event, report, largest - size_of(event))));
    return event;
}
