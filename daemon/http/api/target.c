#include "http/api/target.h"

#include "base/text.h"
#include "base/values/moment.h"

#include <string.h>

/* NULL if an escape is cut, or the result has a NUL or is no UTF-8. */
static const char *decode(Arena *arena, const char *start, const char *end)
{
    const char *text = arena_take(arena, g_uri_unescape_segment(start, end, NULL));
    return text && g_utf8_validate(text, -1, NULL) ? text : NULL;
}

static bool read_parameters(Arena *arena, const char *query, List *parameters)
{
    GUriParamsIter each;
    g_uri_params_iter_init(&each, query, -1, "&", G_URI_PARAMS_WWW_FORM);
    g_autoptr(GError) fault = NULL;
    for (char *name, *value; g_uri_params_iter_next(&each, &name, &value, &fault);) {
        Parameter *parameter = ARENA_NEW(arena, Parameter);
        *parameter = (Parameter){arena_take(arena, name), arena_take(arena, value)};
        list_append(arena, parameters, parameter);
    }
    return !fault;
}

bool target_parse(Arena *arena, const char *written, Target *target, GError **error)
{
    const char *query = strchrnul(written, '?');
    *target = (Target){arena_strndup(arena, written, (size_t)(query - written))};
    return (g_utf8_validate(written, -1, NULL) && decode(arena, target->path, NULL) &&
            read_parameters(arena, *query ? query + 1 : "", &target->parameters)) ||
           error_set(error, ERROR_USAGE,
                     "The address is not percent-encoded UTF-8 with parameters as name=value. Write a %% as %%25, and "
                     "leave out any %%00");
}

/* Each value takes as much of the path as it can. */
static bool match(Arena *arena, const char *path, const char *pattern, List *values)
{
    size_t fixed = strcspn(pattern, "{");
    if (!pattern[fixed] || strncmp(path, pattern, fixed) != 0)
        return g_str_equal(path, pattern) && !pattern[fixed];
    const char *start = path + fixed;
    const char *rest = strchr(pattern, '}') + 1;
    size_t place = values->count;
    list_append(arena, values, start);
    for (const char *end = start + strlen(start); end > start; end--) {
        if (*end == *rest && match(arena, end, rest, values)) {
            values->items[place] = (char *)decode(arena, start, end);
            return true;
        }
    }
    values->count = place;
    return false;
}

bool target_matches(const Target *target, Arena *arena, const char *pattern, List *values)
{
    return match(arena, target->path, pattern, values);
}

static bool refuse_unknown(const char *name, const char *const *known, GError **error)
{
    g_autofree char *all = g_strjoinv(", ", (char **)known);
    return error_set(error, ERROR_USAGE, "There is no parameter \"%s\". This address takes %s", name,
                     *all ? all : "none");
}

bool target_check(const Target *target, const char *const *known, const char *repeatable, GError **error)
{
    LIST_EACH (const Parameter, parameter, &target->parameters) {
        const char *name = parameter->name;
        if (!g_strv_contains(known, name))
            return refuse_unknown(name, known, error);
        if (!*parameter->value)
            return error_set(error, ERROR_USAGE, "The parameter %s is empty. Give it a value, or leave it out", name);
        if (g_strcmp0(name, repeatable) != 0 && target_value(target, name) != parameter->value)
            return error_set(error, ERROR_USAGE, "The parameter %s is given twice", name);
    }
    return true;
}

const char *target_value(const Target *target, const char *name)
{
    LIST_EACH (const Parameter, parameter, &target->parameters)
        if (g_str_equal(parameter->name, name))
            return parameter->value;
    return NULL;
}

List target_values(const Target *target, Arena *arena, const char *name)
{
    List values = {0};
    LIST_EACH (const Parameter, parameter, &target->parameters)
        if (g_str_equal(parameter->name, name))
            list_append(arena, &values, parameter->value);
    return values;
}

bool target_flag(const Target *target, const char *name, bool *flag, GError **error)
{
    const char *text = target_value(target, name);
    if (!text)
        return true;
    *flag = g_ascii_strcasecmp(text, "true") == 0;
    return *flag || g_ascii_strcasecmp(text, "false") == 0 ||
           error_set(error, ERROR_USAGE, "%s takes true or false; not \"%s\"", name, text);
}

bool target_since(const Target *target, Arena *arena, const char **since, GError **error)
{
    const char *text = target_value(target, "since");
    gint64 milliseconds = 0;
    if (text && !moment_parse(text, &milliseconds))
        return error_set(error, ERROR_USAGE, "since takes " MOMENT_FORMS "; not \"%s\"%s", text,
                         strchr(text, ' ') ? ". In an address, write a + as %2B" : "");
    if (text)
        *since = arena_strdup(arena, moment_at(milliseconds).text);
    return true;
}
