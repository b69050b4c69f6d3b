#include "ticket/cancel/posting.h"

Posting *posting_new(const Message *message, const Ticket *ticket)
{
    g_assert(message->topic && ticket->id);
    Posting *posting = g_new(Posting, 1);
    *posting = (Posting){message_identify(message), g_strdup(ticket->id), g_strdup(ticket->type),
                         g_strdup(ticket->user), ticket->context ? json_to_line(ticket->context) : NULL};
    return posting;
}

Posting *posting_copy(const Posting *posting)
{
    Posting *copy = g_memdup2(posting, sizeof *posting);
    char **texts[] = {&copy->identity.fingerprint,
                      &copy->identity.digest,
                      &copy->identity.key_hash,
                      &copy->ticket_id,
                      &copy->ticket_type,
                      &copy->user,
                      &copy->context};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = g_strdup(*texts[i]);
    return copy;
}

void posting_free(Posting *posting)
{
    if (!posting)
        return;
    message_identity_clear(&posting->identity);
    g_free(posting->ticket_id);
    g_free(posting->ticket_type);
    g_free(posting->user);
    g_free(posting->context);
    g_free(posting);
}

GPtrArray *postings_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)posting_free);
}

Message posting_message(const Posting *posting)
{
    return message_from_fingerprint(posting->identity.fingerprint);
}

Ticket *posting_ticket(const Posting *posting)
{
    Ticket *ticket = ticket_new();
    json_t *document = ticket->document =
        json_pack("{ssss?ss?so*}", "id", posting->ticket_id, "type", posting->ticket_type, "user", posting->user,
                  "context", posting->context ? json_loads(posting->context, JSON_DECODE_ANY, NULL) : NULL);
    ticket->id = json_get_text(document, "id");
    ticket->type = json_get_text(document, "type");
    ticket->user = json_get_text(document, "user");
    ticket->context = json_object_get(document, "context");
    return ticket;
}
