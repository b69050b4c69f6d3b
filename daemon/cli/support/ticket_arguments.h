/* A ticket from the command line of `submit`, `load` or `check`. */
#pragma once

#include "cli/command.h"

/* Does command_parse with --id, --user, --dry-run, --confirm-reload and -o besides `entries` (or NULL), and makes the
 * ticket for TYPE FILE...: paths become file:// URLs, and the id and the user have defaults.
 * If `ticket_file` is not NULL and parsing set *ticket_file, no arguments are allowed and the result is JSON's null. */
json_t *ticket_from_arguments(Invocation *invocation, const GOptionEntry *entries, char *const *ticket_file,
                              GError **error);
