#include "base/text.h"
#include "catalogue/query/listing/listing.h"
#include "cli/command.h"
#include "cli/support/print.h"

#include <stdio.h>

enum {
    AUTHORS_NAMED = 3,
    LONGEST_TITLE = 200,
};

static void print_hit(const json_t *hit)
{
    g_autofree char *title = text_excerpt(json_get_text(hit, "title"), LONGEST_TITLE);
    g_autoptr(GString) line = g_string_new(title);
    const json_t *authors = json_object_get(hit, "authors");
    for (size_t i = 0; i < MIN(json_array_size(authors), AUTHORS_NAMED); i++)
        g_string_append_printf(line, "%s%s", i > 0 ? "; " : " / ", json_string_value(json_array_get(authors, i)));
    print_line("%-13s  %s%s (%s%s)", json_get_text(hit, "id"), line->str,
               json_array_size(authors) > AUTHORS_NAMED ? " and others" : "", json_get_text(hit, "type"),
               g_str_equal(json_get_text(hit, "match"), "components") ? ", in its components" : "");

    const json_t *titles = json_object_get(hit, "titles");
    for (size_t i = 0; i < json_array_size(titles); i++) {
        const json_t *other = json_array_get(titles, i);
        g_autofree char *excerpt = text_excerpt(json_get_text(other, "title"), LONGEST_TITLE);
        if (!g_str_equal(excerpt, title))
            print_line("%13s  %s", json_get_text(other, "language"), excerpt);
    }
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    int limit = 20;
    const GOptionEntry entries[] = {
        {"limit", 'n', 0, G_OPTION_ARG_INT, &limit, "How many records to list (20)", "N"},
        G_OPTION_ENTRY_NULL,
    };
    if (!command_parse(invocation, entries, 1, -1, error) ||
        (limit < 1 && !error_set(error, ERROR_USAGE, "--limit takes a number from 1")) ||
        !command_open_database(invocation, error))
        return EXIT_FAILED;
    g_autofree char *text = g_strjoinv(" ", invocation->arguments);
    g_autoptr(Query) query = query_begin(invocation->database, AUDIENCE_PUBLIC, error);
    g_autoptr(Arena) arena = arena_new();
    Page page = {(size_t)limit + 1};
    g_autoptr(json_t) hits = query ? query_listing(query, text, &(RecordFilter){0}, arena, &page, error) : NULL;
    if (!hits)
        return EXIT_FAILED;

    bool has_more = json_array_remove(hits, (size_t)limit) == 0;
    if (invocation->json)
        print_json(hits);
    else
        for (size_t i = 0; i < json_array_size(hits); i++)
            print_hit(json_array_get(hits, i));
    (void)fflush(stdout);
    if (has_more)
        (void)fputs("There are more: add a word, or raise --limit.\n", stderr);
    if (json_array_size(hits) == 0)
        error_set(error, ERROR_NOT_FOUND, "No record has \"%s\" in its titles, authors or identifiers", text);
    return EXIT_OK;
}

const Command search_command = {
    .name = "search",
    .arguments = "WORDS",
    .summary = "Find records by title, author or identifier",
    .prints_data = true,
    .run = run,
};
