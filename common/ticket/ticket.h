/* A ticket, read from a message and checked against its type's options. */
#pragma once

#include "loaders/loader.h"

/* Of a message that is no valid ticket, it holds what could be made out, so that the event can name it. */
typedef struct {
    json_t *document; /* owns the texts and the context */
    const char *id;
    const char *type;
    const char *user;
    json_t *context;
    const Loader *loader;
    json_t *options;
    GArray *files; /* FileRequest */
    Sha256 hash;   /* of the JSON value, however it was spelt */
    bool valid;
    GRegex *secrets; /* the addresses that an erase ticket names, which nothing may repeat; or NULL */
} Ticket;

/* One of which nothing is known. */
Ticket *ticket_new(void);

/* What is wrong with the message is added to `problems`. `trusted` is as in FileRequest, and lifts the size limit. */
Ticket *ticket_read(const void *bytes, size_t size, bool trusted, const Limits *limits, Problems *problems);

/* Only the id, type, user and context, as far as they can be made out; nothing of a message that is too large. */
Ticket *ticket_glance(const void *bytes, size_t size, const Limits *limits);

/* The id of the other ticket that it sets out to cancel, or NULL. A glance is enough. */
const char *ticket_cancels(const Ticket *ticket);

/* A valid ticket as a line of JSON that others may read: in its URLs, the user, password and query are "[hidden]". The
 * caller frees it. NULL for one that has secrets. */
char *ticket_to_keep(const Ticket *ticket);

/* A new reference to `value`, or to a copy in which the ticket's secrets are erased. */
json_t *ticket_keep_secrets(const Ticket *ticket, json_t *value);

void ticket_free(Ticket *ticket);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ticket, ticket_free)
