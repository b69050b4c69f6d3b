#include "ticket/envelope.h"

#include "intake/spool.h"
#include "intake/text/text_stream.h"

#include <string.h>

/* The message as UTF-8, if it is text in any encoding that a file may have. */
static GString *decode(const char *bytes, size_t size)
{
    g_autoptr(Problems) problems = problems_new();
    g_autoptr(Spool) spool = spool_new(NULL);
    const Input *input = spool_add_bytes(spool, "ticket", bytes, size, NULL);
    g_autoptr(TextStream) stream = input ? text_stream_open(input, problems, NULL) : NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    char piece[4096];
    gssize length = -1;
    while (stream && (length = text_stream_read(stream, piece, sizeof piece, NULL)) > 0)
        g_string_append_len(text, piece, length);
    return length == 0 && !problems_have_errors(problems) ? g_steal_pointer(&text) : NULL;
}

static json_t *parse(const char *text, size_t size, Problems *problems)
{
    json_error_t fault;
    json_t *value = json_loadb(text, size, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &fault);
    if (value)
        return value;
    bool has_nul = json_error_code(&fault) == json_error_null_character;
    problems_error(problems, PROBLEM_INVALID_TICKET, (Place){.line = fault.line},
                   "The message is not valid JSON at line %d, column %d: %s", fault.line, fault.column,
                   has_nul ? "the character \\u0000 cannot be stored" : fault.text);
    return json_loadb(text, size, JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, NULL);
}

static json_t *parse_any_encoding(const char *bytes, size_t size, Problems *problems)
{
    if (size == 0) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The message is empty");
        return NULL;
    }
    if (g_utf8_validate_len(bytes, size, NULL) && (guchar)bytes[0] != 0xEF)
        return parse(bytes, size, problems);
    g_autoptr(GString) text = decode(bytes, size);
    if (text)
        return parse(text->str, text->len, problems);
    problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The message is binary data, not JSON");
    return NULL;
}

static json_t *unwrap(json_t *envelope, Problems *problems)
{
    json_t *data = json_object_get(envelope, "data");
    const char *base64 = json_get_text(envelope, "data_base64");
    if (json_is_string(data))
        return parse(json_string_value(data), json_string_length(data), problems);
    if (data)
        return json_incref(data);
    if (!base64) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The CloudEvents envelope has no \"data\"");
        return NULL;
    }
    gsize size = 0;
    g_autofree guchar *bytes = g_base64_decode(base64, &size);
    return parse_any_encoding((const char *)bytes, size, problems);
}

json_t *envelope_open(const char *bytes, size_t size, Problems *problems)
{
    g_autoptr(json_t) outer = parse_any_encoding(bytes, size, problems);
    g_autoptr(json_t) value = json_object_get(outer, "specversion") ? unwrap(outer, problems) : json_incref(outer);
    if (!value || json_is_object(value))
        return g_steal_pointer(&value);
    problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The message is JSON, but not an object");
    problems_hint(problems, "Post one ticket a message: {\"id\": ..., \"type\": ..., \"files\": [...]}.");
    return NULL;
}
