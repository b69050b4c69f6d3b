#include "catalogue/query/show.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/support/print.h"

#include <string.h>

enum {
    LONGEST_VALUE = 160,
};

/* A work's keys that its heading and branches give, and so are not listed as facts. */
static const char *const structure[] = {"id",    "type",       "title",      "parent",   "expressions", "components",
                                        "books", "created_at", "updated_at", "submodel", "title_html",  NULL};

static void append_word(GString *line, const char *before, const char *word)
{
    if (word)
        g_string_append_printf(line, "%s%s", line->len > 0 ? before : before + strspn(before, ", "), word);
}

/* What a person, a file or a subject goes by. */
static const char *name_of(const json_t *object)
{
    const char *name = json_get_text(object, "name");
    name = name ? name : json_get_text(object, "heading");
    return name ? name : json_get_text(object, "code");
}

/* Any value in a few words: lists with commas, an author by name. */
static void append_value(GString *line, const char *before, const json_t *value)
{
    for (size_t i = 0; i < json_array_size(value); i++)
        append_value(line, i > 0 ? ", " : before, json_array_get(value, i));
    if (json_is_array(value) || !value || json_is_blank(value))
        return;
    const char *text = json_is_object(value) ? name_of(value) : json_string_value(value);
    g_autofree char *spelt = text ? NULL : json_to_line(value);
    g_autofree char *excerpt = text_excerpt(text ? text : spelt, LONGEST_VALUE);
    append_word(line, before, excerpt);
    const json_t *roles = json_object_get(value, "roles");
    if (json_array_size(roles) > 1 || (roles && g_strcmp0(json_get_text(value, "role"), "author") != 0)) {
        append_value(line, " (", roles);
        g_string_append_c(line, ')');
    }
    if (json_is_true(json_object_get(value, "restricted")))
        g_string_append(line, " (restricted)");
    if (json_get_text(value, "email"))
        g_string_append_printf(line, " <%s>", json_get_text(value, "email"));
}

static void print_facts(json_t *record)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (record, key, value) {
        g_autoptr(GString) line = g_string_new(NULL);
        append_value(line, "", value);
        bool repeats_authors =
            g_str_equal(key, "contributors") && json_equal(value, json_object_get(record, "authors"));
        if (line->len > 0 && !repeats_authors && !g_strv_contains(structure, key))
            print_line("  %s: %s", key, line->str);
    }
    for (const json_t *parent = json_object_get(record, "parent"); json_is_object(parent);
         parent = json_object_get(parent, "parent"))
        print_line("  in: %s (%s, work:%" JSON_INTEGER_FORMAT ")", json_get_text(parent, "title"),
                   json_get_text(parent, "type"), json_integer_value(json_object_get(parent, "id")));
}

static void print_manifestation(const json_t *manifestation, const char *indent)
{
    g_autoptr(GString) line = g_string_new(NULL);
    append_word(line, ", ", json_get_text(manifestation, "medium"));
    append_word(line, ", ISBN ", json_get_text(manifestation, "isbn13"));
    append_word(line, ", ISSN ", json_get_text(manifestation, "issn"));
    append_word(line, ", ",
                json_get_text(manifestation, "isbn13") ? json_get_text(manifestation, "publisher_name") : NULL);
    append_word(line, ", ", json_get_text(manifestation, "publication_date"));
    append_word(line, ", p. ", json_get_text(manifestation, "start_page"));
    append_word(line, "-", json_get_text(manifestation, "end_page"));
    append_word(line, ", ", json_get_text(manifestation, "availability"));
    append_value(line, ", files: ", json_object_get(manifestation, "files"));
    print_line("%s     %s", indent, line->str);
}

static void print_expression(json_t *expression, const char *indent, bool in_full)
{
    g_autoptr(GString) line = g_string_new(NULL);
    append_value(line, "", json_object_get(expression, "language_tags"));
    if (json_get_text(expression, "version"))
        g_string_append_printf(line, " in %s", json_get_text(expression, "version"));
    const json_t *first = json_array_get(json_object_get(expression, "languages"), 0);
    append_word(line, "  ", json_get_text(json_object_get(expression, "titles"), json_string_value(first)));
    append_word(line, "  doi:", json_get_text(expression, "doi"));
    print_line("%s%s%s", indent, line->str,
               in_full && json_is_true(json_object_get(expression, "master")) ? "  (master)" : "");
    const json_t *manifestations = json_object_get(expression, "manifestations");
    for (size_t i = 0; in_full && i < json_array_size(manifestations); i++)
        print_manifestation(json_array_get(manifestations, i), indent);
}

static void print_expressions(const json_t *work, const char *indent, bool in_full)
{
    const json_t *expressions = json_object_get(work, "expressions");
    for (size_t i = 0; i < json_array_size(expressions); i++)
        print_expression(json_array_get(expressions, i), indent, in_full);
}

/* Components, or a serial's books. */
static void print_branches(const json_t *works, const char *indent)
{
    for (size_t i = 0; i < json_array_size(works); i++) {
        const json_t *work = json_array_get(works, i);
        bool is_last = i + 1 == json_array_size(works);
        g_autofree char *inner = g_strconcat(indent, is_last ? "   " : "│  ", NULL);
        g_autoptr(GString) line = g_string_new(json_get_text(work, "type"));
        append_word(line, "  ", json_get_text(work, "isbn13"));
        append_word(line, "  ", json_get_text(work, "submission_path"));
        if (json_array_size(json_object_get(work, "expressions")) == 0)
            append_word(line, "  ", json_get_text(work, "title"));
        print_line("%s%s %s", indent, is_last ? "└─" : "├─", line->str);
        print_expressions(work, inner, false);
        print_branches(json_object_get(work, "components"), inner);
    }
}

static void print_work(json_t *work)
{
    print_line("%s (%s, work:%" JSON_INTEGER_FORMAT ")", json_get_text(work, "title"), json_get_text(work, "type"),
               json_integer_value(json_object_get(work, "id")));
    print_facts(work);
    print_expressions(work, "  ", true);
    print_branches(json_object_get(work, "components"), "  ");
    print_branches(json_object_get(work, "books"), "  ");
}

static void print_slug(json_t *slug)
{
    print_line("%s", json_get_text(slug, "slug"));
    const char *language = NULL;
    json_t *texts = NULL;
    json_object_foreach (json_object_get(slug, "label"), language, texts)
        for (size_t i = 0; i < json_array_size(texts); i++)
            print_line("  label (%s): %s", language, json_string_value(json_array_get(texts, i)));
    const char *xml = json_get_text(slug, "xml");
    print_line("  metadata: %s", xml ? json_get_text(slug, "metadata_type") : "none");
    g_auto(GStrv) lines = g_strsplit(xml ? xml : "", "\n", -1);
    for (char **line = lines; *line; line++)
        if (**line)
            print_line("    %s", *line);
}

static json_t *read_record(Database *database, const char *name, bool with_private, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Query) query = query_begin(database, with_private ? AUDIENCE_PRIVATE : AUDIENCE_STAFF, error);
    Found found = {0};
    return query && query_find(query, arena, name, false, &found, error) ? query_show(query, &found, error) : NULL;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    gboolean with_private = false;
    const GOptionEntry entries[] = {
        {"private", 0, 0, G_OPTION_ARG_NONE, &with_private,
         "Include e-mail addresses, editorial notes and private fields", NULL},
        G_OPTION_ENTRY_NULL,
    };
    if (!command_parse(invocation, entries, 1, 1, error) || !command_open_database(invocation, error))
        return EXIT_FAILED;
    g_autoptr(json_t) record = read_record(invocation->database, invocation->arguments[0], with_private, error);
    if (!record)
        return EXIT_FAILED;
    if (invocation->json)
        print_json(record);
    else if (json_object_get(record, "slug"))
        print_slug(record);
    else if (json_object_get(record, "scheme"))
        print_line("%s  %s", json_get_text(record, "id"), json_get_text(record, "label"));
    else
        print_work(record);
    return EXIT_OK;
}

const Command show_command = {
    .name = "show",
    .arguments = "ID",
    .summary = "Print a record, by ISBN, ISSN, DOI, slug, submission path, term or work:17",
    .prints_data = true,
    .run = run,
};
