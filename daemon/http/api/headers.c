#include "http/api/headers.h"

#include "base/digest.h"

#include <openssl/crypto.h>
#include <string.h>

enum {
    LONGEST_FILE_NAME = 200,
};

/* What follows `word` in any case, or NULL. */
static const char *after_word(const char *text, const char *word)
{
    return text && g_ascii_strncasecmp(text, word, strlen(word)) == 0 ? text + strlen(word) : NULL;
}

static bool hash_offered_secret(const char *authorization, Sha256 *hash)
{
    const char *bearer = after_word(authorization, "Bearer ");
    if (bearer) {
        g_autofree char *secret = g_strstrip(g_strdup(bearer));
        *hash = sha256_of(secret, strlen(secret));
        return true;
    }
    const char *basic = after_word(authorization, "Basic ");
    gsize size = 0;
    g_autofree guchar *pair = basic ? g_base64_decode(basic, &size) : NULL;
    const guchar *colon = size > 0 ? memchr(pair, ':', size) : NULL;
    if (colon)
        *hash = sha256_of(colon + 1, size - (size_t)(colon + 1 - pair));
    return colon != NULL;
}

const char *header_token_name(const char *authorization, GHashTable *tokens)
{
    Sha256 offered;
    if (!hash_offered_secret(authorization, &offered))
        return NULL;
    const char *found = NULL;
    GHashTableIter each;
    g_hash_table_iter_init(&each, tokens);
    for (void *name, *secret; g_hash_table_iter_next(&each, &name, &secret);)
        if (CRYPTO_memcmp(offered.hex, sha256_of(secret, strlen(secret)).hex, sizeof offered.hex) == 0)
            found = name;
    return found;
}

/* Moves past digits. -1 if there are none; a number that is too large is the largest. */
static gint64 read_position(const char **at)
{
    if (!g_ascii_isdigit(**at))
        return -1;
    return g_ascii_strtoll(*at, (char **)at, 10);
}

Range header_range(const char *range, gint64 size)
{
    const Range whole = {RANGE_WHOLE, 0, size};
    const char *at = after_word(range, "bytes=");
    gint64 first = at ? read_position(&at) : -1;
    if (!at || *at++ != '-')
        return whole;
    gint64 last = read_position(&at);
    if (*at || (first < 0 && last < 0) || (last >= 0 && last < first))
        return whole;
    if (first < 0) {
        first = size - MIN(last, size);
        last = -1;
    }
    if (first >= size)
        return (Range){RANGE_OUTSIDE};
    return (Range){RANGE_PART, first, (last < 0 ? size - 1 : MIN(last, size - 1)) - first + 1};
}

const char *header_attachment(Arena *arena, const char *name)
{
    const char *slash = strrchr(name, '/');
    const char *base = slash && slash[1] ? slash + 1 : name;
    glong length = g_utf8_strlen(base, -1);
    g_autoptr(GString) safe = g_string_new(NULL);
    for (const char *at = g_utf8_offset_to_pointer(base, MAX(0, length - LONGEST_FILE_NAME)); *at;
         at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        g_string_append_unichar(safe, g_unichar_isprint(character) && !strchr("/\\", *at) ? character : '_');
    }
    g_autofree char *encoded = g_uri_escape_string(safe->str, NULL, false);
    g_autofree char *plain = g_str_to_ascii(safe->str, "C");
    g_strcanon(plain, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS " .-_()", '_');
    if (g_str_equal(plain, safe->str))
        return arena_printf(arena, "attachment; filename=\"%s\"", plain);
    return arena_printf(arena, "attachment; filename=\"%s\"; filename*=UTF-8''%s", plain, encoded);
}

const char *header_media_type(const char *stated, const char *name)
{
    if (stated &&
        g_regex_match_simple("^[a-z]{1,20}/[a-z0-9.+_-]{1,100}\\z", stated, G_REGEX_CASELESS | G_REGEX_RAW, 0))
        return stated;
    const char *ending = strrchr(name, '.');
    if (ending && g_ascii_strcasecmp(ending, ".pdf") == 0)
        return "application/pdf";
    return ending && g_ascii_strcasecmp(ending, ".epub") == 0 ? "application/epub+zip" : "application/octet-stream";
}
