#include "base/error.h"

#include <errno.h>

typedef struct {
    const char *hint;
} ErrorPrivate;

static void error_private_init(ErrorPrivate *private)
{
    private->hint = NULL;
}

static void error_private_copy(const ErrorPrivate *from, ErrorPrivate *to)
{
    *to = *from;
}

static void error_private_clear(G_GNUC_UNUSED ErrorPrivate *private)
{
}

G_DEFINE_EXTENDED_ERROR(Error, error)

void error_add_hint(GError **error, const char *hint)
{
    if (error && *error)
        error_get_private(*error)->hint = hint;
}

const char *error_hint(const GError *error)
{
    return error->domain == ACCESSION_ERROR ? error_get_private(error)->hint : NULL;
}

bool error_set(GError **error, ErrorCode code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(ACCESSION_ERROR, (int)code, format, arguments));
    va_end(arguments);
    return false;
}

bool error_set_disk(GError **error, const char *format, ...)
{
    int cause = errno;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return error_set(error, ERROR_DISK, "%s: %s", message, g_strerror(cause));
}

bool error_is(const GError *error, ErrorCode code)
{
    return g_error_matches(error, ACCESSION_ERROR, (int)code);
}

bool error_is_outage(const GError *error)
{
    return error_is(error, ERROR_UNAVAILABLE) || error_is(error, ERROR_FULL) || error_is(error, ERROR_AWAY);
}
