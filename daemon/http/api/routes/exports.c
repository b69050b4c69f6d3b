/* An export as a download. Its start is held back, so that a short one has the right status, a length and its counts.
 * A long one is sent as it is made, and is broken off if it fails. */
#include "base/log.h"
#include "http/api/headers.h"
#include "http/api/routes/export_stream.h"
#include "http/api/routes/routes.h"

#include <string.h>

enum {
    HELD_BACK = 1024 * 1024,
    PIECE = 64 * 1024,
    PROBLEMS_REPORTED = 1000,
};

typedef struct {
    ExportStream *stream;
    char *start;
    size_t start_size;
    struct MHD_Response *response; /* which owns it */
    struct MHD_Connection *connection;
    bool is_due; /* the client waits for its end */
} ExportTransfer;

static void transfer_free(ExportTransfer *transfer)
{
    export_stream_free(transfer->stream);
    g_free(transfer->start);
    g_free(transfer);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ExportTransfer, transfer_free)

static void transfer_end(void *transfer)
{
    if (((ExportTransfer *)transfer)->is_due)
        log_write(
            LOG_LEVEL_NOTICE, NULL,
            "An export was cut short: its client left, or read nothing for api.idle_seconds, or the daemon stops");
    transfer_free(transfer);
}

/* Returns whether that is all. */
static bool read_start(ExportTransfer *transfer)
{
    transfer->start = g_malloc(HELD_BACK);
    for (size_t count = 1; count > 0 && transfer->start_size < HELD_BACK; transfer->start_size += count)
        count = export_stream_read(transfer->stream, transfer->start + transfer->start_size,
                                   HELD_BACK - transfer->start_size);
    return transfer->start_size < HELD_BACK;
}

typedef enum MHD_Result (*FieldAdder)(struct MHD_Response *response, const char *name, const char *value);

static void add_counts(struct MHD_Response *response, FieldAdder add, const ExportResult *result)
{
    add(response, "Accession-Written", NUMBER(result->counts.written));
    add(response, "Accession-Errors", NUMBER(problems_count(result->problems, SEVERITY_ERROR)));
    add(response, "Accession-Warnings", NUMBER(problems_count(result->problems, SEVERITY_WARNING)));
}

static ssize_t send_more(void *data, uint64_t sent, char *buffer, size_t size)
{
    ExportTransfer *transfer = data;
    if (sent < transfer->start_size) {
        size = MIN(size, transfer->start_size - sent);
        memcpy(buffer, transfer->start + sent, size);
        return (ssize_t)size;
    }
    unsigned idle_seconds = client_stop_clock(transfer->connection);
    size = export_stream_read(transfer->stream, buffer, size);
    client_start_clock(transfer->connection, idle_seconds);
    if (size > 0)
        return (ssize_t)size;
    transfer->is_due = false;
    const ExportResult *result = export_stream_result(transfer->stream);
    if (result->error) {
        log_write(LOG_LEVEL_WARNING, NULL, "The API broke off an export: %s",
                  error_is(result->error, ERROR_TIMEOUT) ? "it took longer than api.export_seconds"
                                                         : result->error->message);
        return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    add_counts(transfer->response, MHD_add_response_footer, result);
    return MHD_CONTENT_READER_END_OF_STREAM;
}

static json_t *report_of(const ExportFormat *format, const ExportResult *result)
{
    return export_report(format, &result->counts, result->problems, PROBLEMS_REPORTED);
}

static Reply refuse_empty(const ExportFormat *format, const ExportResult *result)
{
    g_autoptr(json_t) report = report_of(format, result);
    g_autoptr(json_t) codes = problems_count_by_code(result->problems);
    json_t *problems = json_pack("{sO}", "problems", json_object_get(report, "problems"));
    if (json_object_size(codes) == 1 && json_object_get(codes, problem_code_name(PROBLEM_RECORD_NOT_FOUND)))
        return reply_refusal(REFUSAL_NOT_FOUND, "No public record has any of these identifiers", problems);
    return reply_refusal(REFUSAL_NOTHING_WRITTEN, "None of these records can be written in this format", problems);
}

static Reply as_attachment(const Call *call, const ExportFormat *format, Reply reply)
{
    const char *name = format->has_files ? arena_printf(call->arena, "%s.zip", format->name) : format->file_name;
    reply_with(reply, MHD_HTTP_HEADER_CONTENT_TYPE, format->has_files ? "application/zip" : format->media_type);
    return reply_with(reply, MHD_HTTP_HEADER_CONTENT_DISPOSITION, header_attachment(call->arena, name));
}

static Reply reply_when_ended(const Call *call, const ExportFormat *format, ExportTransfer *transfer, bool only_report)
{
    const ExportResult *result = export_stream_result(transfer->stream);
    if (error_is(result->error, ERROR_USAGE))
        return reply_refusal(REFUSAL_NOT_SET_UP, result->error->message, NULL);
    if (result->error)
        return reply_to_error(result->error);
    if (only_report)
        return reply_json(report_of(format, result));
    if (result->counts.written == 0 && problems_have_errors(result->problems))
        return refuse_empty(format, result);
    Reply reply = {MHD_HTTP_OK,
                   MHD_create_response_from_buffer(transfer->start_size, transfer->start, MHD_RESPMEM_MUST_COPY)};
    if (reply.response)
        add_counts(reply.response, MHD_add_response_header, result);
    return as_attachment(call, format, reply);
}

static bool read_request(Call *call, ExportRequest *request, bool *only_report, GError **error)
{
    const Target *target = &call->target;
    request->format = export_format_find(call_id(call), error);
    if (!request->format) {
        (*error)->code = ERROR_NOT_FOUND;
        return false;
    }
    List names = target_values(target, call->arena, "id");
    list_append(call->arena, &names, NULL);
    request->names = names.count > 1 ? (const char *const *)names.items : NULL;
    request->ticket = target_value(target, "ticket");
    return target_since(target, call->arena, &request->since, error) &&
           target_flag(target, "report", only_report, error);
}

Reply answer_export(Call *call, GError **error)
{
    ExportRequest request = {0};
    bool only_report = false;
    g_autoptr(ExportTransfer) transfer = g_new0(ExportTransfer, 1);
    if (!read_request(call, &request, &only_report, error) ||
        !(transfer->stream = export_stream_start(call, &request, only_report, error)))
        return NO_REPLY;
    if (read_start(transfer))
        return reply_when_ended(call, request.format, transfer, only_report);

    transfer->response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, PIECE, send_more, transfer, transfer_end);
    Reply reply = {MHD_HTTP_OK, transfer->response};
    if (!reply.response)
        return reply;
    transfer->connection = call->connection;
    transfer->is_due = call->wants_body;
    transfer = NULL;
    /* The library would send the last chunk even after a HEAD. This way it sends no chunks, and closes the connection.
     */
    if (call->wants_body)
        reply_with(reply, MHD_HTTP_HEADER_TRAILER, "Accession-Written, Accession-Errors, Accession-Warnings");
    else
        MHD_set_response_options(reply.response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    return as_attachment(call, request.format, reply);
}
