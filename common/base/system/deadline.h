/* When to give up: at a time, or when another thread says so. And how long to wait between tries. */
#pragma once

#include "base/error.h"

/* Zeroed, or NULL where a pointer is taken, it never passes. */
typedef struct {
    gint64 until;         /* on g_get_monotonic_time's clock */
    const int *cancelled; /* set atomically by another thread: the process stops */
    const int *answered;  /* the same: the ticket has got its answer elsewhere */
    const int *blocked;   /* the same: the ticket is to give up waiting for a lock */
} Deadline;

/* Fails with ERROR_TIMEOUT, ERROR_CANCELLED or ERROR_BLOCKED once it has passed. Cheap enough for every record. */
bool deadline_check(const Deadline *deadline, GError **error);

/* Sleeps, unless the deadline passes first. */
bool deadline_sleep(const Deadline *deadline, gint64 milliseconds, GError **error);

typedef struct {
    int tries; /* 0 for no end */
    gint64 first_wait_ms;
    gint64 longest_wait_ms;
} RetryPolicy;

/* Whether to try again after so many failures. */
bool retry_allows(const RetryPolicy *policy, int failures);

/* The wait after so many failures: doubling, with jitter. */
gint64 retry_wait_ms(const RetryPolicy *policy, int failures);
