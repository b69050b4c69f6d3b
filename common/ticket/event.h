/* The event that answers a message. */
#pragma once

#include "ticket/pipeline.h"
#include "ticket/ticket.h"

enum {
    /* 256 KiB, less room for the key and the headers. */
    LARGEST_EVENT = 254 * 1024,
};

typedef struct {
    const Ticket *ticket;
    const Message *message;
    Status status;
    int attempt;       /* 0 if the message does not count as one */
    gint64 started_at; /* Unix time in milliseconds */
    gint64 duration_ms;
    json_t *counts;           /* but for errors and warnings; or NULL */
    const char *confirmation; /* or NULL */
    Problems *problems;
    Spill *records; /* lines of JSON, like the next */
    Spill *erased_files;
    const char *public_url; /* of the web page; "" or NULL for none */
} Report;

/* A new event of at most `largest` bytes. Lists are cut to fit, errors last of all. */
json_t *event_new(const Report *report, size_t largest);
