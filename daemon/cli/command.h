/* What the commands share: arguments, settings, the database, and the exit status. */
#pragma once

#include "base/values/moment.h"
#include "settings/settings.h"

typedef enum {
    EXIT_OK = 0,
    EXIT_REFUSED = 1, /* rejected, needs confirmation or not found */
    EXIT_USAGE = 2,
    EXIT_FAILED = 3,
} ExitStatus;

typedef struct Invocation Invocation;

/* A command that sets *error need not choose a status: main prints the error and exits as its code says. */
typedef struct {
    const char *name;
    const char *arguments; /* for --help: "TYPE FILE..." */
    const char *summary;
    bool prints_data; /* takes --json */
    Access access;    /* to the database */
    ExitStatus (*run)(Invocation *invocation, GError **error);
} Command;

/* Owns all that it points to. */
struct Invocation {
    const Command *command;
    char **arguments; /* after command_parse, those that are no options */
    char *config;
    gboolean json;
    Settings *settings;
    Database *database;
};

void invocation_clear(Invocation *invocation);

/* Reads --config, --json, --help and `entries` (or NULL), and checks the number of arguments (-1: any). */
bool command_parse(Invocation *invocation, const GOptionEntry *entries, int fewest, int most, GError **error);

/* Fills invocation->settings. */
bool command_load_settings(Invocation *invocation, GError **error);

/* Fills invocation->settings and ->database. */
bool command_connect(Invocation *invocation, GError **error);

/* The same, and checks the schema's version. */
bool command_open_database(Invocation *invocation, GError **error);

/* Reads the value of --since, unless that is NULL. */
bool command_read_since(const char *text, Moment *since, GError **error);

ExitStatus command_exit_for(Status status);

/* The commands, one file each; main.c lists them. */
extern const Command cancel_command, check_command, doctor_command, export_command, file_command, gc_command,
    history_command, load_command, migrate_command, preview_command, retry_command, search_command, serve_command,
    show_command, submit_command, tickets_command, verify_command, vocabulary_command;
