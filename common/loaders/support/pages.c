#include "loaders/support/pages.h"

#include "base/text.h"

#include <string.h>

#define ROMAN "ivxlcdmIVXLCDM"

static const char *without_label(const char *page)
{
    static const char *const labels[] = {"pages ", "page ", "pp.", "pp ", "pgs.", "pg.", "p.", "p ", "S. "};
    for (size_t i = 0; page && i < G_N_ELEMENTS(labels); i++) {
        const char *rest = g_ascii_strncasecmp(page, labels[i], strlen(labels[i])) == 0 ? page + strlen(labels[i]) : "";
        rest += strspn(rest, " ");
        if (*rest)
            return rest;
    }
    return page;
}

static bool is_roman(const char *page)
{
    return strspn(page, ROMAN) == strlen(page);
}

/* The last page in full, as "126" for "113-26"; or NULL if the two make no range, as page "3-1" of chapter 3 does not.
 */
static const char *last_of_range(Arena *arena, const char *first, const char *last)
{
    size_t letters = strcspn(first, G_CSET_DIGITS);
    gint64 from = 0;
    gint64 to = 0;
    if (is_roman(first) && (is_roman(last) || text_to_integer(last, 1, G_MAXINT, &to)))
        return strlen(first) > 1 || g_ascii_islower(*first) || !to ? last : NULL;
    if (letters > 0 && strncmp(first, last, letters) != 0)
        return NULL;
    if (letters == 0 && strlen(last) < strlen(first))
        last = arena_printf(arena, "%.*s%s", (int)(strlen(first) - strlen(last)), first, last);
    bool are_numbers =
        text_to_integer(first + letters, 0, G_MAXINT, &from) && text_to_integer(last + letters, 0, G_MAXINT, &to);
    return are_numbers && to >= from ? last : NULL;
}

void pages_tidy(Arena *arena, Manifestation *manifestation)
{
    static const char *const dashes[] = {"--", "-", "\u2013", "\u2014", "\u2010", "\u2212", " to "};
    const char *written = manifestation->start_page = without_label(manifestation->start_page);
    manifestation->end_page = without_label(manifestation->end_page);
    for (size_t i = 0; written && i < G_N_ELEMENTS(dashes); i++) {
        const char *dash = strstr(written, dashes[i]);
        const char *first = dash ? text_line(arena, arena_strndup(arena, written, (size_t)(dash - written))) : NULL;
        const char *rest = first ? text_line(arena, dash + strlen(dashes[i])) : NULL;
        const char *last = rest ? last_of_range(arena, first, rest) : NULL;
        const char *end = manifestation->end_page;
        if (last && (!end || g_str_equal(end, last) || g_str_equal(end, written))) {
            manifestation->start_page = first;
            manifestation->end_page = last;
            return;
        }
    }
}
