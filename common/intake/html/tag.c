#include "intake/html/tag.h"

#include <glib.h>
#include <string.h>

#define BLANKS " \t\r\n"

static bool names_address(const char *name, size_t length, const char *value)
{
    static const char *const names[] = {"href", "xlink:href", "src",       "data",
                                        "url",  "data-src",   "data-href", "data-url"};
    /* That of a <param>. */
    if (length == strlen("value") && g_ascii_strncasecmp(name, "value", length) == 0)
        return g_str_has_prefix(value + strspn(value, "\"'"), "http");
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (length == strlen(names[i]) && g_ascii_strncasecmp(name, names[i], length) == 0)
            return true;
    return false;
}

/* Returns what follows the attribute, or the word, at `name`. */
static const char *read_attribute(const char *name, Tag *tag)
{
    size_t name_length = strcspn(name, BLANKS "=<>");
    const char *equals = name + name_length + strspn(name + name_length, BLANKS);
    if (*equals != '=') {
        tag->has_bare_words = true;
        return equals;
    }
    const char *value = equals + 1 + strspn(equals + 1, BLANKS);
    const char *quote = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    bool quoted = quote && (g_ascii_isspace(quote[1]) || quote[1] == '>' || quote[1] == '/');
    const char *end = quoted ? quote : value + strcspn(value, BLANKS "<>");
    tag->has_values = true;
    tag->has_quoted_values |= *value == '"' || *value == '\'';
    if (!tag->address && names_address(name, name_length, value)) {
        tag->address = value + (*value == '"' || *value == '\'');
        tag->address_length = quoted ? (size_t)(quote - tag->address) : strcspn(tag->address, BLANKS "<>\"'");
    }
    return end + quoted;
}

bool tag_read(const char *at, Tag *tag)
{
    *tag = (Tag){.start = at, .closing = at[1] == '/'};
    at += tag->closing ? 2 : 1;
    if (!g_ascii_isalpha(*at))
        return false;
    for (size_t i = 0; i < LONGEST_TAG_NAME && (g_ascii_isalnum(*at) || (*at && strchr(":-_", *at))); i++)
        tag->name[i] = g_ascii_tolower(*at++);
    if (at[-1] == ':' || (*at != '>' && *at != '/' && !g_ascii_isspace(*at)))
        return false;
    for (at += strspn(at, BLANKS "/"); *at != '>'; at += strspn(at, BLANKS "/")) {
        if (*at == '\0' || *at == '<')
            return false;
        at = read_attribute(at, tag);
    }
    tag->self_closing = at[-1] == '/' && (!tag->address || tag->address + tag->address_length < at);
    tag->end = at + 1;
    return true;
}

bool tag_closes(const Tag *tag)
{
    return tag->closing && !tag->has_values && !tag->has_bare_words;
}
