/* Tag soup. No tag may come out but a plain one or a link with a harmless address. */
#include "fuzzing.h"

#include "intake/html/html.h"

#define UNSAFE_TAG \
    "<(?!/?[a-z][a-z0-9]*>|a href=\"(https?:|ftp:|mailto:|#|/)[^\"<>]*\">)|<(script|style|iframe|object|svg|img)"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *soup = fuzz_text(data, size);
    const Html results[] = {html_read_line(arena, soup), html_read_block(arena, soup)};
    for (const Html *html = results; html < results + G_N_ELEMENTS(results); html++) {
        g_assert(!html->text == !html->markup);
        if (html->text && (!g_utf8_validate(html->text, -1, NULL) || !g_utf8_validate(html->markup, -1, NULL) ||
                           g_regex_match_simple(UNSAFE_TAG, html->markup, G_REGEX_CASELESS, 0)))
            g_error("%s", html->markup);
    }
    return 0;
}
