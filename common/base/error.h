/* Faults of the system, as GErrors whose code says whether to retry. Faults of the input are problems instead. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define ACCESSION_ERROR (error_quark())

typedef enum {
    ERROR_UNAVAILABLE, /* PostgreSQL or Kafka is away: wait, then try again */
    ERROR_FULL,        /* PostgreSQL's disk is full: the same */
    ERROR_AWAY,        /* something else that the ticket needs is away, such as a mount: try others meanwhile */
    ERROR_CONFLICT,    /* another transaction got in the way: try again at once */
    ERROR_BLOCKED,     /* another transaction has a lock that the ticket needs: try again when that has ended */
    ERROR_CANCELLED,   /* the process is stopping, or the ticket has its answer already */
    ERROR_TIMEOUT,     /* the ticket ran out of time */
    ERROR_FETCH,       /* a file server kept failing */
    ERROR_DISK,        /* the store or the spool cannot be read or written */
    ERROR_SCHEMA,      /* the database is older or newer than this program */
    ERROR_USAGE,       /* wrong arguments or settings */
    ERROR_NOT_FOUND,   /* a command was asked for something that is not there */
    ERROR_INTERNAL,
} ErrorCode;

GQuark error_quark(void);

/* Sets *error and returns false, so that a function can end with `return error_set(...)`. */
bool error_set(GError **error, ErrorCode code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The same for ERROR_DISK, with errno's text after the message. */
bool error_set_disk(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* What the ticket's sender can do about it, where its code does not say. `hint` is a constant. */
void error_add_hint(GError **error, const char *hint);
const char *error_hint(const GError *error);

bool error_is(const GError *error, ErrorCode code);

/* Whether waiting is the answer to it, so that no ticket may fail for it. */
bool error_is_outage(const GError *error);
