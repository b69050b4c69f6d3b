/* Reaching a PostgreSQL server, and saying why that failed without giving the password away. */
#pragma once

#include "base/error.h"

#include <libpq-fe.h>

typedef enum {
    ACCESS_READ,  /* a standby will do */
    ACCESS_WRITE, /* of several hosts, only the primary */
} Access;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PGconn, PQfinish)

/* What is wrong with a connection string, to complete "database.url ...", or NULL. It never quotes the string. */
const char *connection_url_fault(const char *url);

PGconn *connection_open(const char *url, Access access, GError **error);

/* Whether a server there takes connections, if perhaps not this one. Of several, a standby does not count. */
bool connection_server_is_up(const char *url);

/* Sets ERROR_UNAVAILABLE from what libpq last said, and returns false. */
bool connection_fail(const PGconn *connection, GError **error);

/* Fails with ERROR_USAGE if a pooler lets clients share a session, on which locks and prepared statements rest. */
bool connection_check_own_session(const char *url, GError **error);

#define CONNECTION_SHARED_SESSION \
    "A pooler shares sessions between its clients. Set its pool_mode to session, or connect to PostgreSQL itself"
