#include "exports/support/addresses.h"

#include <string.h>

const char *address_escape(Arena *arena, const char *address)
{
    if (!address)
        return NULL;
    const char *host = strstr(address, "://");
    const char *path = host ? host + strlen("://") + strcspn(host + strlen("://"), "/?#") : address;
    const char *fragment = strchr(address, '#');
    GString *escaped = g_string_new(NULL);
    for (const char *at = address; *at; at++) {
        if (g_ascii_isalnum(*at) || strchr("-._~:/?@!$&'()*+,;=", *at) || at == fragment ||
            (at < path && strchr("[]", *at)) || (*at == '%' && g_ascii_isxdigit(at[1]) && g_ascii_isxdigit(at[2])))
            g_string_append_c(escaped, *at);
        else
            g_string_append_printf(escaped, "%%%02X", (guchar)*at);
    }
    return arena_take(arena, g_string_free(escaped, false));
}

static const char *as_path(Arena *arena, const char *text)
{
    return text ? arena_take(arena, g_uri_escape_string(text, "/():", false)) : NULL;
}

const char *doi_address(Arena *arena, const char *doi)
{
    return doi ? arena_printf(arena, "https://doi.org/%s", as_path(arena, doi)) : NULL;
}

const char *landing_address(const Outgoing *version, const Expression *expression)
{
    Arena *arena = version->arena;
    const char *template = version->export->request->settings->landing_url;
    if (expression->landing_url || !*template)
        return address_escape(arena, expression->landing_url);
    const Manifestation *first = list_first(&version->formats);
    const Pair values[] = {
        {"{doi}", as_path(arena, expression->doi)},
        {"{isbn}", first ? first->isbn13 : NULL},
        {"{id}", NUMBER(expression->work->id)},
    };
    g_autoptr(GString) address = g_string_new(template);
    for (const Pair *value = values; value < values + G_N_ELEMENTS(values); value++)
        if (g_string_replace(address, value->key, value->text ? value->text : "", 0) > 0 && !value->text)
            return NULL;
    return address_escape(arena, address->str);
}

const char *shop_address(Arena *arena, const Manifestation *format)
{
    return manifestation_is_off_sale(format) ? NULL : address_escape(arena, format->bookshop_url);
}
