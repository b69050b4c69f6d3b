#include "catalogue/record/view_text.h"

#include <string.h>

#define END_OF_HOLDER "]}"

void view_text_clear(ViewText *text)
{
    g_clear_pointer(&text->latest, g_free);
}

/* Writes the latest part, and the ends of its holders that are at `depth` or deeper. */
static bool close_up_to(ViewText *text, size_t depth, GError **error)
{
    bool written = text->write(text->latest, text->data, error);
    for (size_t holder = depth; written && holder < text->depth; holder++)
        written = text->write(END_OF_HOLDER, text->data, error);
    return written;
}

static bool open_latest(ViewText *text, GError **error)
{
    g_assert(g_str_has_suffix(text->latest, "\"components\":[" END_OF_HOLDER));
    text->latest[strlen(text->latest) - strlen(END_OF_HOLDER)] = '\0';
    return text->write(text->latest, text->data, error);
}

bool view_text_add(json_t *part, size_t depth, void *data, GError **error)
{
    ViewText *text = data;
    g_assert(text->latest ? depth > 0 && depth <= text->depth + 1 : depth == 0);
    if (depth > text->depth && !open_latest(text, error))
        return false;
    if (depth > 0 && depth <= text->depth && !(close_up_to(text, depth, error) && text->write(",", text->data, error)))
        return false;
    g_free(text->latest);
    text->latest = json_to_line(part);
    text->depth = depth;
    return true;
}

bool view_text_finish(ViewText *text, GError **error)
{
    g_assert(text->latest);
    return close_up_to(text, 0, error);
}
