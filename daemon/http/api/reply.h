/* An answer on its way to the client, and the ways of saying no. */
#pragma once

#include "base/json.h"
#include "base/system/spill.h"

#include <microhttpd.h>

typedef struct {
    unsigned status;
    struct MHD_Response *response; /* NULL for none, as with an error */
} Reply;

#define NO_REPLY ((Reply){0})

typedef enum {
    REFUSAL_INVALID_REQUEST,
    REFUSAL_TOKEN_REQUIRED,
    REFUSAL_NOT_FOUND,
    REFUSAL_READ_ONLY,
    REFUSAL_NOT_FINISHED,
    REFUSAL_NOT_SET_UP,
    REFUSAL_BODY_TOO_LARGE,
    REFUSAL_ADDRESS_TOO_LONG,
    REFUSAL_RANGE_OUTSIDE,
    REFUSAL_NOTHING_WRITTEN,
    REFUSAL_HEADERS_TOO_LARGE,
    REFUSAL_INTERNAL,
    REFUSAL_TOO_MANY_CONNECTIONS,
    REFUSAL_BUSY,
    REFUSAL_TOO_SLOW,
    REFUSAL_UNAVAILABLE,
} Refusal;

/* Takes the reference to `value`. NULL gives NO_REPLY. */
Reply reply_json(json_t *value);

/* The same for JSON that is text already, and may be long. Takes the spill. */
Reply reply_json_text(Spill *text);

/* `text` lives for ever. */
Reply reply_constant(unsigned status, const char *media_type, const char *text);

/* As RFC 9457 has it. `detail` is a sentence without its last full stop. `more` is NULL, or further members, whose
 * reference it takes. */
Reply reply_refusal(Refusal refusal, const char *detail, json_t *more);

/* The same for an error. One that is no fault of the request is logged, and the client is told only its kind. */
Reply reply_to_error(const GError *error);

/* Returns `reply`. */
Reply reply_with(Reply reply, const char *header, const char *value);
