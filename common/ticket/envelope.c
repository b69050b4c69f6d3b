#include "ticket/envelope.h"

#include "base/text.h"

#include <string.h>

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

static json_t *parse_message(const char *bytes, size_t size, Problems *problems)
{
    if (size == 0) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The message is empty");
        return NULL;
    }
    long line = text_line_not_utf8(bytes, size);
    if (line > 0) {
        problems_error(problems, PROBLEM_INVALID_TICKET, (Place){.line = line}, "The message is not JSON in UTF-8");
        problems_hint(problems, "Save or send the ticket as UTF-8.");
        /* So that the refusal can name the ticket. */
        g_autofree char *legible = g_utf8_make_valid(bytes, (gssize)size);
        return json_loads(legible, 0, NULL);
    }
    size_t mark = size >= strlen(UTF8_MARK) && memcmp(bytes, UTF8_MARK, strlen(UTF8_MARK)) == 0 ? strlen(UTF8_MARK) : 0;
    return parse(bytes + mark, size - mark, problems);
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
    return parse_message((const char *)bytes, size, problems);
}

json_t *envelope_open(const char *bytes, size_t size, Problems *problems)
{
    g_autoptr(json_t) outer = parse_message(bytes, size, problems);
    g_autoptr(json_t) value = json_object_get(outer, "specversion") ? unwrap(outer, problems) : json_incref(outer);
    if (!value || json_is_object(value))
        return g_steal_pointer(&value);
    problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The message is JSON, but not an object");
    problems_hint(problems, "Post one ticket a message: {\"id\": ..., \"type\": ..., \"files\": [...]}.");
    return NULL;
}
