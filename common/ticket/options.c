#include "ticket/options.h"

#include "base/text.h"
#include "intake/text/encoding.h"

static bool is_text(const json_t *value)
{
    return json_string_length(value) > 0;
}

static bool is_index(const json_t *value)
{
    return json_integer_value(value) >= 1 && json_integer_value(value) <= G_MAXINT32;
}

static bool is_list_of(const json_t *value, bool (*fits)(const json_t *))
{
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!fits(json_array_get(value, i)))
            return false;
    return json_is_array(value);
}

static bool is_token(const json_t *value)
{
    return is_text(value) && g_regex_match_simple("^[0-9a-f]{16,}$", json_string_value(value), 0, 0);
}

static json_t *read_choice(const char *const *choices, const json_t *value)
{
    for (; is_text(value) && *choices; choices++)
        if (g_ascii_strcasecmp(*choices, json_string_value(value)) == 0)
            return json_string(*choices);
    return NULL;
}

/* A new reference, or NULL if the value does not fit. */
static json_t *read_value(const Option *option, json_t *value)
{
    bool fits = false;
    switch (option->type) {
    case OPTION_FLAG:
        fits = json_is_boolean(value);
        break;
    case OPTION_TEXT:
        if (option->choices)
            return read_choice(option->choices, value);
        fits = json_is_string(value) && (is_text(value) || !option->required);
        break;
    case OPTION_TEXTS:
        fits = is_list_of(value, is_text);
        break;
    case OPTION_ALL_OR_INDEXES:
        if (json_is_string(value))
            return read_choice((const char *const[]){"all", NULL}, value);
        G_GNUC_FALLTHROUGH;
    case OPTION_INDEXES:
        fits = is_list_of(value, is_index);
        break;
    case OPTION_ENCODING:
        fits = is_text(value) && encoding_exists(json_string_value(value));
        break;
    case OPTION_CONFIRMATION:
        fits = json_is_boolean(value) || is_token(value);
        break;
    }
    return fits ? json_incref(value) : NULL;
}

static void hint_at_value(const Option *option, Problems *problems)
{
    static const char *const expected[] = {
        [OPTION_FLAG] = "true or false, without quotation marks",
        [OPTION_TEXT] = "a text",
        [OPTION_TEXTS] = "a list of texts",
        [OPTION_INDEXES] = "a list of numbers, counted from 1",
        [OPTION_ALL_OR_INDEXES] = "\"all\", or a list of numbers counted from 1",
        [OPTION_ENCODING] = "a name that iconv knows, such as utf-8 or windows-1252",
        [OPTION_CONFIRMATION] = "true or false without quotation marks, or the `confirmation` token of an event",
    };
    g_autofree char *choices = option->choices ? g_strjoinv(", ", (char **)option->choices) : NULL;
    problems_hint(problems, "Set %s to %s%s.", option->name, choices ? "one of " : "",
                  choices ? choices : expected[option->type]);
}

static void report_unknown(const Loader *loader, const char *name, Problems *problems)
{
    g_autoptr(GString) names = g_string_new("dry_run");
    Nearest nearest = {.wanted = name};
    nearest_offer(&nearest, "dry_run", "dry_run");
    if (loader->takes_files) {
        nearest_offer(&nearest, "encoding", "encoding");
        g_string_append(names, ", encoding");
    }
    for (const Option *option = loader->options; option && option->name; option++) {
        nearest_offer(&nearest, option->name, option->name);
        g_string_append_printf(names, ", %s", option->name);
    }
    problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "A %s ticket has no option \"%s\"", loader->type, name);
    if (nearest.best)
        problems_hint(problems, "Did you mean \"%s\"?", nearest.best);
    else
        problems_hint(problems, "Its options are %s.", names->str);
}

json_t *options_read(const Loader *loader, json_t *given, Problems *problems)
{
    json_t *options = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (given, name, value) {
        const Option *option = loader_option(loader, name);
        if (!option) {
            report_unknown(loader, name, problems);
        } else if (!json_is_null(value) && json_object_set_new(options, name, read_value(option, value)) != 0) {
            g_autofree char *written = json_to_line(value);
            problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The option %s cannot be %s", name, written);
            hint_at_value(option, problems);
        }
    }
    for (const Option *option = loader->options; option && option->name; option++) {
        value = json_object_get(given, option->name);
        if (option->required && (!value || json_is_null(value))) {
            problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "A %s ticket needs the option %s", loader->type,
                           option->name);
            hint_at_value(option, problems);
        }
    }
    return options;
}

static json_t *list_from_text(const char *text, bool of_numbers)
{
    json_t *list = json_array();
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    for (char **item = items; *item; item++) {
        gint64 number = 0;
        bool is_number = of_numbers && text_to_integer(g_strstrip(*item), 0, G_MAXINT64, &number);
        json_array_append_new(list, is_number ? json_integer(number) : json_text(g_strstrip(*item)));
    }
    return list;
}

json_t *option_from_text(const Option *option, const char *text)
{
    OptionType type = option ? option->type : OPTION_TEXT;
    if (type == OPTION_FLAG || type == OPTION_CONFIRMATION) {
        g_autofree char *word = g_ascii_strdown(text, -1);
        if (g_strv_contains((const char *const[]){"true", "yes", "1", NULL}, word))
            return json_true();
        if (g_strv_contains((const char *const[]){"false", "no", "0", NULL}, word))
            return json_false();
    } else if (type != OPTION_TEXT && type != OPTION_ENCODING &&
               !(type == OPTION_ALL_OR_INDEXES && g_ascii_strcasecmp(text, "all") == 0)) {
        return list_from_text(text, type != OPTION_TEXTS);
    }
    return json_text(text);
}
