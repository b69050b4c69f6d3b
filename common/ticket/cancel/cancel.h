/* What a `cancel` ticket does: in its own transaction, it answers its target's message as `rejected`.
 *
 * A message has one answer, so if the target commits at the same moment, the ledger lets one of the two through and the
 * other finds it there. Whoever holds the target's message has only to notice, sooner or later, that it is answered. */
#pragma once

#include "ticket/event.h"

/* Before the transaction: the unanswered Postings of the target that came before `message`; or NULL. */
GPtrArray *cancel_find(const Pipeline *pipeline, const Message *message, const Job *job, GError **error);

/* In the transaction: answers those that still have no answer. If there is none, a problem says why. */
bool cancel_apply(const Pipeline *pipeline, const Ticket *cancel, const GPtrArray *postings, Job *job, GError **error);

/* Whether a message's event is that of a cancel's target, and no daemon has asked this before. The cancel may have been
 * a command, so it is for the message's daemon to log and count it. */
bool cancel_is_news(Database *database, const char *fingerprint, const json_t *event);
