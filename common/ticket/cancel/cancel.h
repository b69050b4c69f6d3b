/* What a `cancel` ticket does: in its own transaction, it answers its target's message as `rejected`.
 *
 * A message has one answer, so if the target commits at the same moment, the ledger lets one of the two through and the
 * other finds it there. Whoever holds the target's message has only to notice, sooner or later, that it is answered. */
#pragma once

#include "ticket/event.h"

/* The cancel's own message, and the means to find others. */
typedef struct Delivery {
    const Pipeline *pipeline;
    const Message *message;
    const Ticket *ticket;
} Delivery;

extern const Loader cancel_loader;

/* Whether a message's event is that of a cancel's target, and no daemon has asked this before. The cancel may have been
 * a command, so it is for the message's daemon to log and count it. */
bool cancel_is_news(Database *database, const char *fingerprint, const json_t *event);
