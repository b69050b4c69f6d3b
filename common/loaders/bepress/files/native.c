#include "loaders/bepress/files/native.h"

#include "intake/sniff.h"

#include <string.h>

#define NO_NAME "native"

const char *native_name(Arena *arena, const char *url)
{
    g_autofree char *path = NULL;
    g_uri_split(url, G_URI_FLAGS_PARSE_RELAXED, NULL, NULL, NULL, NULL, &path, NULL, NULL, NULL);
    const char *last = path ? strrchr(path, '/') : NULL;
    bool is_name = last && strchr(last, '.') && !g_str_has_suffix(last, ".cgi") && g_utf8_validate(last, -1, NULL);
    return is_name ? arena_strdup(arena, last + 1) : NO_NAME;
}

/* 0 for a file that nothing shows to be it. A folder may also hold letters and reports, which must not be guessed in.
 */
static int likelihood(const Input *input, const char *name_in_url)
{
    const char *name = input_base_name(input);
    FileKind kind = sniff_kind(input);
    bool made_by_site = g_str_has_prefix(name, "thumbnail.") || g_str_has_prefix(name, "preview.");
    if (made_by_site || kind == FILE_EMPTY || (g_str_has_suffix(name, ".pdf") && kind != FILE_PDF))
        return 0;
    if (g_ascii_strcasecmp(name, name_in_url) == 0 || g_str_has_prefix(name, NO_NAME "."))
        return 2;
    const char *type = strrchr(name, '.');
    const char *type_in_url = strrchr(name_in_url, '.');
    return type && type_in_url && g_ascii_strcasecmp(type, type_in_url) == 0;
}

bool native_find(Copies *copies, const Document *document, const Input **native, GError **error)
{
    if (!copies_listed_native(copies, document, native, error))
        return false;
    if (*native || !document->native.url)
        return true;
    g_autoptr(Arena) arena = arena_new();
    List others = {0};
    if (!copies_others(copies, document, arena, &others, error))
        return false;
    const char *name_in_url = native_name(arena, document->native.url);
    int best = 0;
    LIST_EACH (const Input, input, &others) {
        int score = likelihood(input, name_in_url);
        if (score >= best && score > 0)
            *native = score > best ? input : NULL;
        best = MAX(best, score);
    }
    return true;
}
