/* What follows the posting of a ticket, for `submit` and `retry`: its receipt, or a progress bar and then its event. */
#pragma once

#include "cli/command.h"
#include "kafka/ticket_client.h"

/* From --wait and --timeout. */
typedef struct {
    gboolean wait;
    int timeout;
    EventReader *reader;
} Waiting;

#define WAITING_OPTIONS(waiting)                                                                           \
    {"wait", 0, 0, G_OPTION_ARG_NONE, &(waiting).wait, "Wait for the ticket's event, and print it", NULL}, \
    {                                                                                                      \
        "timeout", 0, 0, G_OPTION_ARG_INT, &(waiting).timeout, "Wait, but no longer than this", "SECONDS"  \
    }

void waiting_clear(Waiting *waiting);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Waiting, waiting_clear)

/* Before the posting, and after it. */
bool waiting_begin(Waiting *waiting, const Invocation *invocation, GError **error);
ExitStatus waiting_end(Waiting *waiting, const Invocation *invocation, const char *ticket_id, Receipt receipt,
                       GError **error);
