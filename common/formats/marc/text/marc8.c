#include "formats/marc/text/marc8.h"

#include "base/controls.h"

#include <string.h>
#include <yaz/yaz-iconv.h>

enum {
    LIGATURE_SECOND_HALF = 0xEC, /* Unicode has one mark where MARC-8 has two halves */
    DOUBLE_TILDE_SECOND_HALF = 0xFB,
    LONGEST_CHARACTER = 4,
    FIRST_ACCENT = 0xE0,
};

Marc8 *marc8_new(void)
{
    return yaz_iconv_open("UTF-8", "MARC-8");
}

void marc8_free(Marc8 *decoder)
{
    if (decoder)
        yaz_iconv_close(decoder);
}

/* How many characters other than spaces the bytes stand for, going by their escape sequences alone. */
static size_t count_expected(const guchar *at, bool *has_eacc)
{
    guchar sets[2] = {'B', 'E'};
    size_t count = 0;
    while (*at) {
        if (*at == ESCAPE) {
            size_t middle = strspn((const char *)++at, "$(,)-!");
            bool upper = memchr(at, ')', middle) || memchr(at, '-', middle);
            at += middle;
            sets[upper] = *at;
            at += *at != '\0';
            continue;
        }
        guchar set = sets[*at >= 0x80];
        bool wide = set == '1' && *at != ' ';
        *has_eacc |= wide;
        count += *at != ' ' && (set != 'E' || (*at != LIGATURE_SECOND_HALF && *at != DOUBLE_TILDE_SECOND_HALF));
        at += wide ? strnlen((const char *)at, 3) : 1;
    }
    return count;
}

/* Spaces do not count, since YAZ makes one of each byte 0x20 in an East Asian character that it lacks. */
static size_t count_decoded(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text != ' ' && ((guchar)*text & 0xC0) != 0x80;
    return count;
}

static bool is_plain(const char *bytes)
{
    while (*bytes >= ' ' && *bytes <= '~')
        bytes++;
    return *bytes == '\0';
}

Marc8Verdict marc8_decode(Marc8 *decoder, Arena *arena, const char *bytes, const char **text)
{
    *text = bytes;
    if (is_plain(bytes))
        return MARC8_READ;

    size_t left = strlen(bytes);
    size_t room = (left + 1) * LONGEST_CHARACTER * 2;
    char *decoded = arena_alloc(arena, room + 1);
    char *in = (char *)bytes;
    char *out = decoded;
    yaz_iconv(decoder, NULL, NULL, NULL, NULL);
    bool refused = yaz_iconv(decoder, &in, &left, &out, &room) == (size_t)-1;
    yaz_iconv(decoder, NULL, NULL, &out, &room);

    bool has_eacc = false;
    bool dropped = count_decoded(decoded) < count_expected((const guchar *)bytes, &has_eacc);
    *text = decoded;
    if (refused || dropped)
        return has_eacc ? MARC8_UNKNOWN_EACC : MARC8_NOT_MARC8;
    return MARC8_READ;
}

/* An accent stands before its letter. In Latin-1 these pairs would be "âe", "ðc" and the like, which words seldom have.
 */
static bool is_telling_pair(const guchar *at)
{
    static const char *const pairs[][2] = {
        {"\xE1\xE2\xE5\xE6\xE8", "aeiouy"},
        {"\xE3", "aiu"},
        {"\xE4", "aoe"},
        {"\xF0\xF7", "cst"},
        {"\xEA", "au"},
        {"\xEE", "ou"},
        {"\xF2", "dhlmnrstz"},
        {"\xEC", "aeuhs"},
        {"\xE7", "zm"},
        {"\xE9", "z"},
    };
    for (size_t i = 0; at[1] && i < G_N_ELEMENTS(pairs); i++)
        if (strchr(pairs[i][0], *at) && strchr(pairs[i][1], g_ascii_tolower((char)at[1])))
            return true;
    /* "rôle" and "España", and not "São" or "Länder"; and a caron on a capital. */
    return (*at == 0xE3 && g_ascii_isalpha(at[1]) && g_ascii_isalpha(at[2]) && at[2] != 's') ||
           (*at == 0xE4 && at[1] == 'n' && strchr("aeiou", at[-1])) || (*at == 0xE9 && g_ascii_isupper(at[1]));
}

bool marc8_has_odd_accents(const char *bytes)
{
    bool has_accent = false;
    bool is_told = false;
    /* A record starts with no accent, and other scripts come only after an escape. */
    for (const guchar *at = (const guchar *)bytes + (*bytes != '\0'); *at; at++) {
        if (*at == ESCAPE)
            return false;
        if (*at < FIRST_ACCENT)
            continue;
        if (at[1] < 0x80 && !g_ascii_isalpha(at[1]) && !is_told)
            return true;
        has_accent = true;
        is_told |= is_telling_pair(at);
    }
    return has_accent && !is_told;
}
