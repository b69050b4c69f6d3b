/* One request to one server, whose answer goes into a spool, and what came of it. */
#pragma once

#include "intake/fetch/address.h"

typedef enum {
    VERDICT_ARRIVED,
    VERDICT_REDIRECTED,
    VERDICT_FORBIDDEN,   /* by the settings */
    VERDICT_REFUSED,     /* by the server, for good */
    VERDICT_LOCKED,      /* the same, for want of a sign-in */
    VERDICT_TOO_LARGE,   /* for the limits */
    VERDICT_UNTRUSTED,   /* the server did not prove who it is */
    VERDICT_FAULTY,      /* this and the next two may pass: the server erred or broke off */
    VERDICT_STALLED,     /* it fell silent */
    VERDICT_UNREACHABLE, /* no connection was made */
} Verdict;

struct Transfer {
    const Fetcher *fetcher;
    Spool *spool;
    CURL *handle;
    struct curl_slist *headers;
    const Scheme *scheme;
    bool too_large;
    gint64 size; /* so far, or as announced if that is too large */
    gint64 ignored;
    GError *error; /* of the spool */
};

/* Makes transfer->handle, for a multi handle to run. `address` must outlive it. `credential` may be NULL. */
void transfer_begin(Transfer *transfer, const Fetcher *fetcher, const Address *address,
                    const FetchCredential *credential, Spool *spool);

/* The steps of transfer_begin that are specific to a scheme, for Scheme.set_up. */
void transfer_set_up_web(Transfer *transfer, const FetchCredential *credential);
void transfer_set_up_sftp(Transfer *transfer, const FetchCredential *credential);

/* Judges a transfer that has ended. Unless the file arrived, sets *cause, which the caller frees: the next URL after a
 * redirect, or else why not, as "the server answered 404". */
Verdict transfer_judge(const Transfer *transfer, CURLcode result, char **cause);

/* The size of the file that is coming, as the server gave it; or 0. */
gint64 transfer_expected_size(const Transfer *transfer);

/* How long the server asked to be left alone, or 0. */
gint64 transfer_retry_after_seconds(const Transfer *transfer);

/* Discards what is unfinished in the spool. */
void transfer_clear(Transfer *transfer);
