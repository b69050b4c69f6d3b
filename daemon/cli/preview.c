/* accession preview: the records that a metadata.split staged. */
#include "base/text.h"
#include "catalogue/staging/staging.h"
#include "cli/command.h"
#include "cli/support/print.h"

#include <stdio.h>

enum {
    ID_WIDTH = 28,
    LABEL_WIDTH = 64
};

/* The columns of preview.sql. */
enum {
    INDEX,
    ID,
    LABEL,
    VALID,
    FOUND,
    DUPLICATE,
    PROBLEMS,
    XML,
    CMR
};

typedef struct {
    size_t shown;
    size_t ready;
} Tally;

static json_t *json_column(const Rows *row, int column)
{
    return json_loads(rows_text(row, 0, column), 0, NULL);
}

static bool print_as_json(const Rows *row, G_GNUC_UNUSED void *data)
{
    g_autoptr(json_t) record = json_pack(
        "{sI so so sb sb sb so so so}", "index", (json_int_t)rows_number(row, 0, INDEX), "id",
        json_text(rows_text(row, 0, ID)), "label", json_text(rows_text(row, 0, LABEL)), "valid",
        rows_flag(row, 0, VALID), "found", rows_flag(row, 0, FOUND), "duplicate", rows_flag(row, 0, DUPLICATE),
        "problems", json_column(row, PROBLEMS), "xml", json_text(rows_text(row, 0, XML)), "cmr", json_column(row, CMR));
    print_json(record);
    return !ferror(stdout);
}

/* Why a store of all would leave the record out, or NULL. */
static const char *obstacle_of(const Rows *row)
{
    if (!rows_flag(row, 0, VALID))
        return "invalid";
    if (!rows_flag(row, 0, FOUND))
        return "no slug";
    return rows_flag(row, 0, DUPLICATE) ? "duplicate" : NULL;
}

static const char *text_or(const char *text, const char *fallback)
{
    return text ? text : fallback;
}

static bool print_as_row(const Rows *row, void *data)
{
    Tally *tally = data;
    if (tally->shown++ == 0)
        print_line("%6s  %-9s  %-*s  %s", "Index", "State", ID_WIDTH, "Id", "Label");
    tally->ready += !obstacle_of(row);
    g_autofree char *label = text_excerpt(rows_text(row, 0, LABEL), LABEL_WIDTH);
    print_line("%6s  %-9s  %-*s  %s", rows_text(row, 0, INDEX), text_or(obstacle_of(row), "ready"), ID_WIDTH,
               text_or(rows_text(row, 0, ID), "-"), label);
    g_autoptr(json_t) problems = json_column(row, PROBLEMS);
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        print_line("%8s%s: %s [%s]", "", json_get_text(problem, "severity"), json_get_text(problem, "message"),
                   json_get_text(problem, "code"));
    }
    return !ferror(stdout);
}

static void print_cmr(const json_t *cmr)
{
    static const char *const keys[] = {"ti", "au", "pu", "pubmin",    "pubmax",    "lang",
                                       "su", "ab", "no", "no_source", "identifier"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        const json_t *value = json_object_get(cmr, keys[i]);
        if (json_is_string(value))
            print_line("%-12s%s", keys[i], json_string_value(value));
        for (size_t j = 0; j < json_array_size(value); j++)
            print_line("%-12s%s", j == 0 ? keys[i] : "", json_string_value(json_array_get(value, j)));
    }
}

static bool print_in_full(const Rows *row, G_GNUC_UNUSED void *data)
{
    print_line("%-12s%s", "Index", rows_text(row, 0, INDEX));
    print_line("%-12s%s", "Id", text_or(rows_text(row, 0, ID), "-"));
    print_line("%-12s%s", "Label", rows_text(row, 0, LABEL));
    print_line("%-12s%s", "State", text_or(obstacle_of(row), "ready"));
    g_autoptr(json_t) problems = json_column(row, PROBLEMS);
    for (size_t i = 0; i < json_array_size(problems); i++)
        print_problem(json_array_get(problems, i));
    if (!rows_text(row, 0, XML))
        return true;
    g_autoptr(json_t) cmr = json_column(row, CMR);
    print_line("%s", "");
    print_cmr(cmr);
    print_line("%s", "");
    g_auto(GStrv) lines = g_strsplit(rows_text(row, 0, XML), "\n", -1);
    for (char **line = lines; *line && **line; line++)
        print_line("%s", *line);
    return true;
}

static bool find_split(Invocation *invocation, const char *index, StagedSplit *split, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *ticket_id = g_utf8_make_valid(invocation->arguments[0], -1);
    gint64 number = 0;
    if (index && !text_to_integer(index, 1, G_MAXINT32, &number))
        return error_set(error, ERROR_USAGE, "--record takes a record's index, from 1, and not \"%s\"", index);
    if (!command_open_database(invocation, error) ||
        !staging_find(invocation->database, arena, ticket_id, LOCK_NONE, split, error))
        return false;
    if (split->fault)
        return error_set(error, ERROR_NOT_FOUND, "%s", split->fault);
    if (number > split->records)
        return error_set(error, ERROR_NOT_FOUND, "The split has records 1 to %ld", split->records);
    return true;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    gboolean only_problems = false;
    g_autofree char *index = NULL;
    const GOptionEntry entries[] = {
        {"problems", 0, 0, G_OPTION_ARG_NONE, &only_problems, "Only the records that have a problem or no slug", NULL},
        {"record", 0, 0, G_OPTION_ARG_STRING, (void *)&index, "One record in full, with its CMR and XML", "INDEX"},
        {0},
    };
    StagedSplit split = {0};
    if (!command_parse(invocation, entries, 1, 1, error) || !find_split(invocation, index, &split, error))
        return EXIT_FAILED;

    RowVisitor print = invocation->json ? print_as_json : index ? print_in_full : print_as_row;
    Tally tally = {0};
    if (!database_each(
            invocation->database, SQL(preview),
            PARAMETERS(invocation->arguments[0], BOOLEAN(only_problems), index, BOOLEAN(print != print_as_row)), print,
            &tally, error))
        return EXIT_FAILED;
    if (print == print_as_row && only_problems)
        print_line("Records with a problem or no slug: %zu of %ld.", tally.shown, split.records);
    else if (print == print_as_row)
        print_line("Records ready to store: %zu of %ld.", tally.ready, split.records);
    return EXIT_OK;
}

const Command preview_command = {
    .name = "preview",
    .arguments = "TICKET",
    .summary = "Show the records that a metadata.split staged",
    .prints_data = true,
    .run = run,
};
