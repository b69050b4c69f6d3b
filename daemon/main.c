/* The program's entry: finds the command and runs it. */
#include "base/log.h"
#include "base/text.h"
#include "base/values/iso_codes.h"
#include "cli/command.h"
#include "cli/support/print.h"
#include "service/systemd/journal.h"

#include <locale.h>
#include <stdio.h>

static const Command *const commands[] = {
    &serve_command,
    &migrate_command,
    &doctor_command,
    &submit_command,
    &load_command,
    &check_command,
    &show_command,
    &search_command,
    &export_command,
    &file_command,
    &history_command,
    &tickets_command,
    &cancel_command,
    &retry_command,
    &preview_command,
    &vocabulary_command,
    &gc_command,
    &verify_command,
    NULL,
};

static void print_usage(FILE *stream)
{
    (void)fputs("Usage: accession COMMAND [OPTION...]\n\nLoads publication metadata into a PostgreSQL catalogue.\n\n",
                stream);
    for (const Command *const *command = commands; *command; command++)
        (void)fprintf(stream, "  %-12s%s\n", (*command)->name, (*command)->summary);
    (void)fputs("\n`accession COMMAND --help` describes a command; `accession --version` gives the version.\n", stream);
}

static const Command *find_command(const char *name, GError **error)
{
    Nearest nearest = {.wanted = name};
    for (const Command *const *command = commands; *command; command++) {
        if (g_str_equal((*command)->name, name))
            return *command;
        nearest_offer(&nearest, (*command)->name, (*command)->name);
    }
    if (nearest.best)
        error_set(error, ERROR_USAGE, "There is no command \"%s\". Did you mean \"%s\"?", name, nearest.best);
    else
        error_set(error, ERROR_USAGE, "There is no command \"%s\"; `accession --help` lists them", name);
    return NULL;
}

/* Lets `accession --config FILE show ID` mean `accession show --config FILE ID`. */
static void move_command_first(char **words)
{
    size_t at = 0;
    while (words[at] && words[at][0] == '-')
        at += g_str_equal(words[at], "--config") && words[at + 1] ? 2 : 1;
    for (; at > 0 && words[at]; at--) {
        char *command = words[at];
        words[at] = words[at - 1];
        words[at - 1] = command;
    }
}

static ExitStatus run(char **words, GError **error)
{
    move_command_first(words);
    const Command *command = find_command(words[0], error);
    if (!command || !iso_codes_check(error))
        return EXIT_USAGE;
    Invocation invocation = {.command = command, .arguments = g_strdupv(words)};
    ExitStatus status = command->run(&invocation, error);
    invocation_clear(&invocation);
    if (!*error && (fflush(stdout) != 0 || ferror(stdout)))
        error_set_disk(error, "Cannot write the output");
    return status;
}

static ExitStatus report(const GError *error)
{
    print_aside("accession: %s", error->message);
    if (error_is(error, ERROR_USAGE))
        return EXIT_USAGE;
    return error_is(error, ERROR_NOT_FOUND) ? EXIT_REFUSED : EXIT_FAILED;
}

int main(int count, char **words)
{
    /* Text is UTF-8 whatever the caller's locale; libarchive and GLib convert names and arguments by this. */
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    if (count < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    if (g_str_equal(words[1], "--help") || g_str_equal(words[1], "-h") || g_str_equal(words[1], "help")) {
        print_usage(stdout);
        return EXIT_OK;
    }
    if (g_str_equal(words[1], "--version")) {
        (void)puts("accession " ACCESSION_VERSION);
        return EXIT_OK;
    }

    g_log_set_writer_func(journal_is_stderr() ? journal_write : log_to_stderr, NULL, NULL);
    intake_initialise();
    g_autoptr(GError) error = NULL;
    ExitStatus status = run(words + 1, &error);
    return (int)(error ? report(error) : status);
}
