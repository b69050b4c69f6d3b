/* accession preview: the records that a metadata.split staged. */
#include "base/text.h"
#include "catalogue/query/tickets/staged.h"
#include "cli/command.h"
#include "cli/support/print.h"

#include <stdio.h>

enum {
    ID_WIDTH = 28,
    LABEL_WIDTH = 64,
    RECORDS_A_PAGE = 500,
};

typedef struct {
    size_t shown;
    size_t ready;
} PreviewCounts;

/* Why a store of all would leave the record out, or NULL. */
static const char *obstacle_of(const json_t *record)
{
    if (!json_is_true(json_object_get(record, "valid")))
        return "invalid";
    if (!json_is_true(json_object_get(record, "found")))
        return "no slug";
    if (json_is_true(json_object_get(record, "duplicate")))
        return "duplicate";
    const json_t *problems = json_object_get(record, "problems");
    for (size_t i = 0; i < json_array_size(problems); i++)
        if (json_object_get(json_object_get(json_array_get(problems, i), "detail"), "in_doubt"))
            return "in doubt";
    return NULL;
}

static const char *text_or(const char *text, const char *fallback)
{
    return text ? text : fallback;
}

static long index_of(const json_t *record)
{
    return (long)json_integer_value(json_object_get(record, "index"));
}

static void print_as_row(const json_t *record, PreviewCounts *tally)
{
    if (tally->shown++ == 0)
        print_line("%6s  %-9s  %-*s  %s", "Index", "State", ID_WIDTH, "Id", "Label");
    tally->ready += !obstacle_of(record);
    g_autofree char *label = text_excerpt(json_get_text(record, "label"), LABEL_WIDTH);
    print_line("%6ld  %-9s  %-*s  %s", index_of(record), text_or(obstacle_of(record), "ready"), ID_WIDTH,
               text_or(json_get_text(record, "id"), "-"), label);
    const json_t *problems = json_object_get(record, "problems");
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        print_line("%8s%s: %s [%s]", "", json_get_text(problem, "severity"), json_get_text(problem, "message"),
                   json_get_text(problem, "code"));
    }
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

static void print_in_full(const json_t *record)
{
    print_line("%-12s%ld", "Index", index_of(record));
    print_line("%-12s%s", "Id", text_or(json_get_text(record, "id"), "-"));
    print_line("%-12s%s", "Label", json_get_text(record, "label"));
    print_line("%-12s%s", "State", text_or(obstacle_of(record), "ready"));
    const json_t *problems = json_object_get(record, "problems");
    for (size_t i = 0; i < json_array_size(problems); i++)
        print_problem(json_array_get(problems, i));
    if (!json_get_text(record, "xml"))
        return;
    print_line("%s", "");
    print_cmr(json_object_get(record, "cmr"));
    print_line("%s", "");
    g_auto(GStrv) lines = g_strsplit(json_get_text(record, "xml"), "\n", -1);
    for (char **line = lines; *line && **line; line++)
        print_line("%s", *line);
}

static bool print_one(const Query *query, const Preview *preview, const char *index, bool as_json, GError **error)
{
    g_autoptr(json_t) record = query_staged_record(query, preview, index, error);
    bool is_sound = record && !obstacle_of(record) && json_is_blank(json_object_get(record, "problems"));
    if (record && !(preview->only_problems && is_sound))
        (as_json ? print_json : print_in_full)(record);
    return record != NULL;
}

static bool print_all(const Query *query, const Preview *preview, bool as_json, GError **error)
{
    PreviewCounts tally = {0};
    for (Page page = {RECORDS_A_PAGE}; !page.ended && !ferror(stdout);) {
        g_autoptr(json_t) records = query_staged(query, preview, &page, error);
        if (!records)
            return false;
        for (size_t i = 0; i < json_array_size(records); i++)
            if (as_json)
                print_json(json_array_get(records, i));
            else
                print_as_row(json_array_get(records, i), &tally);
    }
    if (!as_json && preview->only_problems)
        print_line("Records with a problem or no slug: %zu of %ld.", tally.shown, (long)preview->records);
    else if (!as_json)
        print_line("Records ready to store: %zu of %ld.", tally.ready, (long)preview->records);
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
    if (!command_parse(invocation, entries, 1, 1, error) ||
        (index && !text_to_integer(index, 1, G_MAXINT32, &(gint64){0}) &&
         !error_set(error, ERROR_USAGE, "--record takes a record's index, from 1, and not \"%s\"", index)) ||
        !command_open_database(invocation, error))
        return EXIT_FAILED;

    g_autofree char *ticket_id = g_utf8_make_valid(invocation->arguments[0], -1);
    g_autoptr(Query) query = query_begin(invocation->database, AUDIENCE_STAFF, error);
    Preview preview = {.only_problems = only_problems, .in_full = invocation->json};
    if (!query || !query_allow_pauses(query, error) || !query_find_split(query, ticket_id, &preview, error))
        return EXIT_FAILED;
    bool printed = index ? print_one(query, &preview, index, invocation->json, error)
                         : print_all(query, &preview, invocation->json, error);
    return printed ? EXIT_OK : EXIT_FAILED;
}

const Command preview_command = {
    .name = "preview",
    .arguments = "TICKET",
    .summary = "Show the records that a metadata.split staged",
    .prints_data = true,
    .run = run,
};
