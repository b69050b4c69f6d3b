/* Looks through the part of the tickets topic that the daemons have not finished. */
#pragma once

#include "kafka/client.h"

/* Adds a Posting for each message of this ticket from the group's offsets to the topic's present end, answered or not.
 * Fails with ERROR_UNAVAILABLE if no broker answers within a few seconds. */
bool backlog_find(const Settings *settings, const char *ticket_id, const Deadline *deadline, GPtrArray *postings,
                  GError **error);
