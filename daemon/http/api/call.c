#include "http/api/call.h"

#include <string.h>

const char *call_header(const Call *call, const char *name)
{
    return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

const char *call_id(const Call *call)
{
    g_assert(call->path_values.count > 0);
    return list_first(&call->path_values);
}

bool call_has_cached(const Call *call, const char *etag)
{
    const char *cached = call_header(call, MHD_HTTP_HEADER_IF_NONE_MATCH);
    return cached && (g_str_equal(cached, "*") || strstr(cached, etag));
}

bool call_begin_query(Call *call, Audience audience, GError **error)
{
    g_assert(!call->query && error);
    Database *database = readers_take(call->readers, call->settings, false, &call->deadline, error);
    call->query = database ? query_begin(database, audience, error) : NULL;
    if (database && !call->query)
        readers_give_back(call->readers, database, false, *error);
    return call->query != NULL;
}

void call_end_query(Call *call, const GError *error)
{
    if (!call->query)
        return;
    Database *database = call->query->database;
    g_clear_pointer(&call->query, query_free);
    readers_give_back(call->readers, database, false, error);
}

unsigned client_stop_clock(struct MHD_Connection *connection)
{
    unsigned idle_seconds =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_TIMEOUT)->connection_timeout;
    MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, 0U);
    return idle_seconds;
}

void client_start_clock(struct MHD_Connection *connection, unsigned idle_seconds)
{
    MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, idle_seconds);
}
