/* Running a ticket in this process, as `load` and `check` do: a progress bar on a terminal, then the event. */
#pragma once

#include "cli/command.h"

typedef Outcome *(*PipelineEntry)(const Pipeline *pipeline, const Message *message, GError **error);

ExitStatus run_here(const Invocation *invocation, PipelineEntry entry, const Message *message, GError **error);

/* The same for a ticket made from the command line. */
ExitStatus run_arguments_here(const Invocation *invocation, PipelineEntry entry, const json_t *ticket, GError **error);
