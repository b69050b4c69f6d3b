#include "intake/file_name.h"

#include <string.h>

char *file_name_decode(const char *bytes, const char *legacy_encoding)
{
    if (g_str_is_ascii(bytes))
        return g_strdup(bytes);
    g_autofree char *converted =
        g_utf8_validate(bytes, -1, NULL) ? NULL : g_convert(bytes, -1, "UTF-8", legacy_encoding, NULL, NULL, NULL);
    g_autofree char *valid = g_utf8_make_valid(converted ? converted : bytes, -1);
    return g_utf8_normalize(valid, -1, G_NORMALIZE_NFC);
}

static bool is_junk(const char *name, size_t length)
{
    static const char *const names[] = {"__MACOSX",   ".DS_Store",   ".AppleDouble", ".Spotlight-V100",
                                        ".Trashes",   ".fseventsd",  ".localized",   "Icon\r",
                                        "Thumbs.db",  "ehthumbs.db", "desktop.ini",  "$RECYCLE.BIN",
                                        ".directory", ".git",        ".svn",         ".gitkeep"};
    static const char *const prefixes[] = {"._", "~$", ".~lock."};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (length == strlen(names[i]) && g_ascii_strncasecmp(name, names[i], length) == 0)
            return true;
    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

bool file_name_is_junk(const char *path)
{
    while (*path) {
        size_t length = strcspn(path, "/");
        if (is_junk(path, length))
            return true;
        path += length + (path[length] == '/');
    }
    return false;
}
