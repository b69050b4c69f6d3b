/* A ticket's files: fetching them all, and the hashes by which a later ticket is compared with this one. */
#pragma once

#include "ticket/ticket.h"

/* Fills job->inputs. `hashes` gets a word for each entry of the ticket's `files`: a hash of what it brought, or "-"
 * for nothing. If `only_to_compare`, what cannot be had counts as gone, and is no fault. */
bool ticket_files_fetch(Job *job, const Ticket *ticket, bool only_to_compare, GString *hashes, GError **error);

/* Whether the files in `now` are those in `before`, or gone. */
bool ticket_files_same_or_gone(const char *before, const char *now);

/* fetch_check_root for all of the ticket's files, before any is fetched in vain. */
bool ticket_files_check_roots(const Job *job, const Ticket *ticket, bool whole_paths, GError **error);
