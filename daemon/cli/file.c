#include "base/system/output.h"
#include "catalogue/store/stored_file.h"
#include "cli/command.h"

#include <unistd.h>

static ExitStatus run(Invocation *invocation, GError **error)
{
    if (!command_parse(invocation, NULL, 1, 1, error) ||
        (isatty(STDOUT_FILENO) &&
         !error_set(error, ERROR_USAGE, "A stored file is not for a terminal: add > FILE to the command")) ||
        !command_load_settings(invocation, error))
        return EXIT_USAGE;
    g_autofree char *sha256 = g_ascii_strdown(invocation->arguments[0], -1);
    g_autoptr(Output) output = output_new(NULL);
    Sink *sink = output_sink(output);
    bool written = sink->open(sink, NULL, error) &&
                   store_read(invocation->settings->pipeline.store, sha256, sink, error) && sink->close(sink, error);
    return written ? EXIT_OK : EXIT_FAILED;
}

const Command file_command = {
    .name = "file",
    .arguments = "SHA256",
    .summary = "Write a stored file to standard output",
    .run = run,
};
