/* One request, as the function that answers it sees it. */
#pragma once

#include "catalogue/query/query.h"
#include "http/api/checked_files.h"
#include "http/api/readers.h"
#include "http/api/reply.h"
#include "http/api/target.h"

typedef struct {
    struct MHD_Connection *connection;
    Settings *settings;
    Readers *readers;
    CheckedFiles *checked_files;
    bool wants_body;   /* it is no HEAD */
    Deadline deadline; /* of its queries */
    Arena *arena;
    Target target;
    List path_values;  /* what stands in the places of its route's braces */
    const char *route; /* the pattern, once one has matched */
    Query *query;      /* once it is begun */
} Call;

/* Gives NO_REPLY only with an error. */
typedef Reply (*Answerer)(Call *call, GError **error);

/* NULL if it was not sent. */
const char *call_header(const Call *call, const char *name);

/* The first of `path_values`. */
const char *call_id(const Call *call);

/* Whether the client says that it has the content with this ETag. */
bool call_has_cached(const Call *call, const char *etag);

/* Sets `query`, which lasts until the call ends. */
bool call_begin_query(Call *call, Audience audience, GError **error);

/* Ends the query, if one was begun. `error` is what the call came to, or NULL. */
void call_end_query(Call *call, const GError *error);

/* The library cuts a connection that has been idle for api.idle_seconds, even if it is the server that is slow. Between
 * these two, that time does not run. The first gives what the second takes. */
unsigned client_stop_clock(struct MHD_Connection *connection);
void client_start_clock(struct MHD_Connection *connection, unsigned idle_seconds);
