#include "base/values/email.h"

#include <string.h>

#define LOCAL "[[:alnum:]._%+-]"

static void *compile(G_GNUC_UNUSED void *nothing)
{
    return g_regex_new(
        "(?<!" LOCAL ")" LOCAL "{1,64}('" LOCAL "{1,64})?@[[:alnum:]-]{1,63}(\\.[[:alnum:]-]{1,63}){1,16}", 0, 0, NULL);
}

static const GRegex *address_pattern(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, compile, NULL);
}

static char *matched_address(const GMatchInfo *match)
{
    g_autofree char *written = g_match_info_fetch(match, 0);
    return g_utf8_strdown(written, -1);
}

void emails_find(Arena *arena, const char *text, List *addresses)
{
    if (!text || !strchr(text, '@'))
        return;
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(address_pattern(), text, 0, &match); g_match_info_matches(match); g_match_info_next(match, NULL))
        list_append(arena, addresses, arena_take(arena, matched_address(match)));
}

static gboolean erase_if_listed(const GMatchInfo *match, GString *result, void *addresses)
{
    g_autofree char *address = matched_address(match);
    g_autofree char *written = g_match_info_fetch(match, 0);
    g_string_append(result, g_hash_table_contains(addresses, address) ? ERASED : written);
    return false;
}

const char *emails_erase(Arena *arena, const char *text, GHashTable *addresses)
{
    if (!text || !strchr(text, '@'))
        return text;
    g_autofree char *rest = g_regex_replace_eval(address_pattern(), text, -1, 0, 0, erase_if_listed, addresses, NULL);
    return !rest || g_str_equal(rest, text) ? text : arena_strdup(arena, rest);
}
