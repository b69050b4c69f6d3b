#include "http/api/reply.h"

#include "base/error.h"
#include "base/log.h"

#include <string.h>

enum {
    BYTES_A_SEND = 64 * 1024,
};

static const struct {
    unsigned status;
    const char *code;
} REFUSALS[] = {
    [REFUSAL_INVALID_REQUEST] = {MHD_HTTP_BAD_REQUEST, "invalid_request"},
    [REFUSAL_TOKEN_REQUIRED] = {MHD_HTTP_UNAUTHORIZED, "token_required"},
    [REFUSAL_NOT_FOUND] = {MHD_HTTP_NOT_FOUND, "not_found"},
    [REFUSAL_READ_ONLY] = {MHD_HTTP_METHOD_NOT_ALLOWED, "read_only"},
    [REFUSAL_NOT_FINISHED] = {MHD_HTTP_CONFLICT, "not_finished"},
    [REFUSAL_NOT_SET_UP] = {MHD_HTTP_CONFLICT, "not_set_up"},
    [REFUSAL_BODY_TOO_LARGE] = {MHD_HTTP_CONTENT_TOO_LARGE, "body_too_large"},
    [REFUSAL_ADDRESS_TOO_LONG] = {MHD_HTTP_URI_TOO_LONG, "address_too_long"},
    [REFUSAL_RANGE_OUTSIDE] = {MHD_HTTP_RANGE_NOT_SATISFIABLE, "range_outside"},
    [REFUSAL_NOTHING_WRITTEN] = {MHD_HTTP_UNPROCESSABLE_CONTENT, "nothing_written"},
    [REFUSAL_HEADERS_TOO_LARGE] = {MHD_HTTP_REQUEST_HEADER_FIELDS_TOO_LARGE, "headers_too_large"},
    [REFUSAL_INTERNAL] = {MHD_HTTP_INTERNAL_SERVER_ERROR, "internal"},
    [REFUSAL_TOO_MANY_CONNECTIONS] = {MHD_HTTP_SERVICE_UNAVAILABLE, "too_many_connections"},
    [REFUSAL_BUSY] = {MHD_HTTP_SERVICE_UNAVAILABLE, "busy"},
    [REFUSAL_TOO_SLOW] = {MHD_HTTP_SERVICE_UNAVAILABLE, "too_slow"},
    [REFUSAL_UNAVAILABLE] = {MHD_HTTP_SERVICE_UNAVAILABLE, "unavailable"},
};

Reply reply_with(Reply reply, const char *header, const char *value)
{
    if (reply.response)
        MHD_add_response_header(reply.response, header, value);
    return reply;
}

static Reply reply_of_type(unsigned status, const char *media_type, const json_t *value)
{
    char *text = json_to_line(value);
    Reply reply = {status, MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE)};
    return reply_with(reply, MHD_HTTP_HEADER_CONTENT_TYPE, media_type);
}

Reply reply_json(json_t *value)
{
    g_autoptr(json_t) owned = value;
    return owned ? reply_of_type(MHD_HTTP_OK, "application/json", owned) : NO_REPLY;
}

static ssize_t read_text(void *text, uint64_t position, char *buffer, size_t size)
{
    gssize count = spill_read(text, position, buffer, size);
    return count > 0 ? count : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void free_text(void *text)
{
    spill_free(text);
}

Reply reply_json_text(Spill *text)
{
    Reply reply = {MHD_HTTP_OK,
                   MHD_create_response_from_callback(spill_end(text), BYTES_A_SEND, read_text, text, free_text)};
    if (!reply.response)
        spill_free(text);
    return reply_with(reply, MHD_HTTP_HEADER_CONTENT_TYPE, "application/json");
}

Reply reply_constant(unsigned status, const char *media_type, const char *text)
{
    Reply reply = {status, MHD_create_response_from_buffer(strlen(text), (char *)text, MHD_RESPMEM_PERSISTENT)};
    return reply_with(reply, MHD_HTTP_HEADER_CONTENT_TYPE, media_type);
}

Reply reply_refusal(Refusal refusal, const char *detail, json_t *more)
{
    unsigned status = REFUSALS[refusal].status;
    g_autofree char *sentence = g_strconcat(detail, g_str_has_suffix(detail, "?") ? "" : ".", NULL);
    g_autoptr(json_t) problem =
        json_pack("{ss ss si ss so}", "type", "about:blank", "title", MHD_get_reason_phrase_for(status), "status",
                  (int)status, "code", REFUSALS[refusal].code, "detail", json_text(sentence));
    if (more)
        json_object_update_new(problem, more);
    Reply reply = reply_of_type(status, "application/problem+json", problem);
    return status == MHD_HTTP_SERVICE_UNAVAILABLE ? reply_with(reply, MHD_HTTP_HEADER_RETRY_AFTER, "5") : reply;
}

Reply reply_to_error(const GError *error)
{
    if (error_is(error, ERROR_USAGE))
        return reply_refusal(REFUSAL_INVALID_REQUEST, error->message, NULL);
    if (error_is(error, ERROR_NOT_FOUND))
        return reply_refusal(REFUSAL_NOT_FOUND, error->message, NULL);
    if (error_is(error, ERROR_AWAY))
        return reply_refusal(REFUSAL_BUSY, error->message, NULL);
    if (error_is(error, ERROR_TIMEOUT))
        return reply_refusal(REFUSAL_TOO_SLOW,
                             "The database did not answer in the time that a request may take (api.query_seconds, or "
                             "api.export_seconds for an export). Ask for less, or try again",
                             NULL);
    /* The daemon tells of an outage once, whoever meets it. */
    bool passes = error_is_outage(error) || error_is(error, ERROR_CANCELLED) || error_is(error, ERROR_CONFLICT) ||
                  error_is(error, ERROR_SCHEMA);
    if (passes) {
        LOG_DETAIL(NULL, "The API cannot answer for now: %s", error->message);
        return reply_refusal(REFUSAL_UNAVAILABLE, "The catalogue cannot be reached just now. Try again in a moment",
                             NULL);
    }
    log_write(LOG_LEVEL_ERROR, NULL, "The API could not answer: %s", error->message);
    return reply_refusal(REFUSAL_INTERNAL, "Something went wrong on the server. Its log tells the operator what", NULL);
}
