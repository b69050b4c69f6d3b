#include "cli/support/print.h"

#include "base/problems.h"
#include "base/text.h"

#include <stdio.h>

enum {
    LONGEST_VALUE = 300,
    RECORDS_LISTED = 20, /* beyond which the unchanged ones are left out */
};

G_GNUC_PRINTF(2, 0)
static void print_to(FILE *stream, const char *format, va_list arguments)
{
    g_autofree char *raw = g_strdup_vprintf(format, arguments);
    g_autofree char *line = text_printable(raw);
    (void)fprintf(stream, "%s\n", line);
}

void print_line(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_to(stdout, format, arguments);
    va_end(arguments);
}

void print_aside(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_to(stderr, format, arguments);
    va_end(arguments);
}

void print_json(const json_t *value)
{
    /* JSON escapes the C0 controls alone; text_printable's escapes for the rest are JSON's too. */
    g_autofree char *line = json_to_line(value);
    print_line("%s", line);
}

static long number_at(const json_t *object, const char *key)
{
    return (long)json_integer_value(json_object_get(object, key));
}

void print_problem(const json_t *problem)
{
    g_autofree char *place = place_describe((Place){
        .file = json_get_text(problem, "file"),
        .line = number_at(problem, "line"),
        .sheet = json_get_text(problem, "sheet"),
        .row = number_at(problem, "row"),
        .column = json_get_text(problem, "column"),
        .record = number_at(problem, "record"),
    });
    print_line("%s: %s: %s [%s]", place, json_get_text(problem, "severity"), json_get_text(problem, "message"),
               json_get_text(problem, "code"));
    if (json_get_text(problem, "hint"))
        print_line("    %s", json_get_text(problem, "hint"));
}

/* A long value from shortly before the place where it parts from the other. */
static char *excerpt_near_difference(const char *text, const char *other)
{
    size_t same = 0;
    while (other && text[same] && text[same] == other[same])
        same++;
    if (same < LONGEST_VALUE / 2)
        return text_excerpt(text, LONGEST_VALUE);
    g_autofree char *rest = text_excerpt(g_utf8_find_next_char(text + same - LONGEST_VALUE / 6, NULL), LONGEST_VALUE);
    return g_strconcat("…", rest, NULL);
}

static char *spell(const json_t *value)
{
    if (json_is_blank(value))
        return NULL;
    return json_is_string(value) ? g_strdup(json_string_value(value)) : json_dumps(value, JSON_ENCODE_ANY);
}

void print_changes(const json_t *changes)
{
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i);
        g_autofree char *from = spell(json_object_get(change, "from"));
        g_autofree char *to = spell(json_object_get(change, "to"));
        g_autofree char *old_text = from ? excerpt_near_difference(from, to) : NULL;
        g_autofree char *new_text = to ? excerpt_near_difference(to, from) : NULL;
        print_line("    %s", json_get_text(change, "path"));
        if (old_text)
            print_line("      - %s", old_text);
        if (new_text)
            print_line("      + %s", new_text);
    }
}

char *describe_counts(const json_t *event)
{
    GString *text = g_string_new(NULL);
    const char *name = NULL;
    json_t *count = NULL;
    json_object_foreach (json_object_get(event, "counts"), name, count) {
        json_int_t number = json_integer_value(count);
        if (number > 0)
            g_string_append_printf(text, "%s%" JSON_INTEGER_FORMAT " %s", text->len > 0 ? ", " : "", number, name);
        if (number == 1 && g_str_has_suffix(name, "s"))
            g_string_truncate(text, text->len - 1);
    }
    return g_strdelimit(g_string_free(text, false), "_", ' ');
}

static void print_records(const json_t *records)
{
    for (size_t i = 0; i < json_array_size(records); i++) {
        const json_t *record = json_array_get(records, i);
        const char *action = json_get_text(record, "action");
        const char *title = json_get_text(record, "title");
        if (json_array_size(records) > RECORDS_LISTED && g_str_equal(action, "unchanged"))
            continue;
        print_line("%-9s  %s  %s", action, json_get_text(record, "id"), title ? title : "");
        print_changes(json_object_get(record, "changes"));
    }
}

void print_event(const json_t *event)
{
    print_records(json_object_get(event, "records"));
    size_t index = 0;
    const json_t *entry = NULL;
    json_array_foreach (json_object_get(event, "files_erased"), index, entry)
        print_line("%-9s  %s  %s", "erased", json_get_text(entry, "record"), json_get_text(entry, "name"));
    json_array_foreach (json_object_get(event, "problems"), index, entry)
        print_problem(entry);

    const char *id = json_get_text(event, "ticket_id");
    g_autofree char *counts = describe_counts(event);
    print_line("Ticket %s: %s%s%s%s", id ? id : "without an id", json_get_text(event, "status"), *counts ? " (" : "",
               counts, *counts ? ")" : "");
    if (json_get_text(event, "confirmation"))
        print_line("Nothing has changed. To confirm just these changes, repeat with -o confirm_reload=%s",
                   json_get_text(event, "confirmation"));
    if (id && json_is_true(json_object_get(event, "truncated")))
        print_line("The lists are cut; `accession tickets %s` gives them whole.", id);
}
