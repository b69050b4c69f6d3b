/* A ticket's message that may have no answer yet, with all that it takes to give it one without running it. */
#pragma once

#include "ticket/message.h"
#include "ticket/ticket.h"

/* Owns all that it points to. Times are Unix time in milliseconds. */
typedef struct {
    MessageIdentity identity;
    char *ticket_id;
    char *ticket_type; /* or NULL, like the next two */
    char *user;
    char *context;     /* as JSON */
    gint64 seen_at;    /* when a daemon read it; 0 if none has */
    gint64 started_at; /* 0 while it waits */
} Posting;

/* `ticket` may come from ticket_glance, and has an id. */
Posting *posting_new(const Message *message, const Ticket *ticket);
Posting *posting_copy(const Posting *posting);
void posting_free(Posting *posting);

/* An array that owns Postings. */
GPtrArray *postings_new(void);

/* Its message without key or value. */
Message posting_message(const Posting *posting);

/* Its ticket, as ticket_glance gives one. */
Ticket *posting_ticket(const Posting *posting);
