#include "http/api/paging.h"

#include "base/text.h"

#include <string.h>

enum {
    USUAL_LIMIT = 100,
    HIGHEST_LIMIT = 1000,
};

/* A cursor is PART.AFTER.TEXT, with the text in base64url, so that it needs no escaping. */
const char *paging_cursor(Arena *arena, const Page *page)
{
    const char *text = page->after_text ? page->after_text : "";
    g_autofree char *encoded = g_base64_encode((const guchar *)text, strlen(text));
    g_strdelimit(g_strdelimit(encoded, "+", '-'), "/", '_');
    return arena_printf(arena, "%" G_GINT64_FORMAT ".%" G_GINT64_FORMAT ".%.*s", page->part, page->after,
                        (int)strcspn(encoded, "="), encoded);
}

static bool read_cursor(Arena *arena, const char *cursor, Page *page)
{
    g_auto(GStrv) pieces = g_strsplit(cursor, ".", -1);
    if (g_strv_length(pieces) != 3 || !text_to_integer(pieces[0], 0, G_MAXINT64 / 2, &page->part) ||
        !text_to_integer(pieces[1], 0, G_MAXINT64 / 2, &page->after))
        return false;
    size_t length = strlen(pieces[2]);
    g_autofree char *padded = g_strconcat(pieces[2], &"==="[(length + 3) % 4], NULL);
    gsize size = 0;
    g_autofree guchar *text = g_base64_decode(g_strdelimit(g_strdelimit(padded, "-", '+'), "_", '/'), &size);
    page->after_text = arena_strndup(arena, (const char *)text, size);
    return g_utf8_validate(page->after_text, -1, NULL) && g_str_equal(paging_cursor(arena, page), cursor);
}

bool paging_read(const Target *target, Arena *arena, Page *page, GError **error)
{
    const char *limit = target_value(target, "limit");
    const char *cursor = target_value(target, "after");
    gint64 number = USUAL_LIMIT;
    if (limit && !text_to_integer(limit, 1, HIGHEST_LIMIT, &number))
        return error_set(error, ERROR_USAGE, "limit takes a number from 1 to %d; not \"%s\"", HIGHEST_LIMIT, limit);
    *page = (Page){(size_t)number};
    return !cursor || read_cursor(arena, cursor, page) ||
           error_set(error, ERROR_USAGE, "after takes the \"next\" of the page before; not \"%s\"", cursor);
}

Reply paging_reply(Call *call, PageReader read, const void *what, Page page, GError **error)
{
    g_autoptr(json_t) items = read(call, what, &page, error);
    if (!items)
        return NO_REPLY;
    Page peek = page;
    peek.limit = 1;
    g_autoptr(json_t) following = page.ended ? json_array() : read(call, what, &peek, error);
    if (!following)
        return NO_REPLY;
    const char *next = json_array_size(following) > 0 ? paging_cursor(call->arena, &page) : NULL;
    return reply_json(json_pack("{sOss?}", "items", items, "next", next));
}
