/* Deleting what a ticket names: all of a removal, and the first half of an erasure. */
#pragma once

#include "loaders/support/retired_dois.h"
#include "loaders/takedown/targets.h"

/* Asks about each of the targets, and deletes it with its history written, unless a problem says why not.
 * `retired` is NULL for an erasure. */
bool remove_targets(Job *job, Catalogue *catalogue, const Targets *targets, RetiredDois *retired, GError **error);

/* Asks whether `what` may go. */
void removal_ask(Job *job, bool erases, Question question, const char *what);
