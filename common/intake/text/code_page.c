#include "intake/text/code_page.h"

#include "base/controls.h"

#include <string.h>

enum {
    CHUNK = 32 * 1024,
    MARGIN = 4,        /* of a chunk: how far the judgement of a byte looks to either side */
    ENOUGH_ODD = 1000, /* a lead that the rest of the file will not overturn */
};

/* How much a character speaks against the encoding that gives it. */
enum {
    TELLING = -1,
    USUAL = 0,
    RARE = 1,
    ODD = 3,
};

CodePage code_page_windows_1252(void)
{
    CodePage page = {"Windows-1252"};
    for (size_t i = 0; i < G_N_ELEMENTS(page.upper_half); i++)
        page.upper_half[i] = windows_1252_character((guchar)(0x80 + i));
    return page;
}

static CodePage mac_roman(void)
{
    CodePage page = {"Mac Roman"};
    char bytes[G_N_ELEMENTS(page.upper_half)];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (char)(0x80 + i);
    g_autofree char *text = g_convert(bytes, sizeof bytes, "UTF-8", "MACINTOSH", NULL, NULL, NULL);
    const char *at = text;
    for (size_t i = 0; text && i < sizeof bytes; i++, at = g_utf8_next_char(at))
        page.upper_half[i] = g_utf8_get_char(at);
    return page;
}

static gunichar character_of(const CodePage *page, char byte)
{
    return (guchar)byte < 0x80 ? (gunichar)byte : page->upper_half[(guchar)byte - 0x80];
}

static bool is_letter(gunichar c)
{
    return g_unichar_isalpha(c) && (c < 0x80 || (c >= 0xC0 && c < 0x180));
}

/* As in "it’s", "we’re", "l’eau", "qu’il" and "dell’arte"; not as in "Garc’a". */
static bool is_likely_apostrophe(const char *at)
{
    bool ends_word = !g_ascii_isalpha(at[2]) ? strchr("stdm", at[1]) != NULL
                                             : !g_ascii_isalpha(at[3]) && strchr("rvl", at[1]) && strchr("el", at[2]);
    return ends_word || !g_ascii_isalpha(at[-2]) || (at[-1] == 'u' && at[-2] == 'q') ||
           (at[-1] == 'l' && at[-2] == 'l');
}

/* The letter without its accent, if that is a vowel; else 0. */
static gunichar vowel_of(gunichar c)
{
    gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH] = {0};
    g_unichar_fully_decompose(g_unichar_tolower(c), false, parts, G_N_ELEMENTS(parts));
    return parts[0] > 0 && parts[0] < 0x80 && strchr("aeiou", (int)parts[0]) ? parts[0] : 0;
}

static int oddness_of_capital(gunichar before, gunichar c, gunichar after)
{
    if (is_letter(before) && (g_unichar_islower(before) || g_unichar_islower(after)))
        return ODD;
    /* Words seldom have these, and the other encoding has common characters in their places. */
    return g_utf8_strchr("ŸÐÒÓÔÕÑÏ", -1, c) || (c == 0x17D && !vowel_of(after)) ? RARE : USUAL;
}

static int oddness_of_letter(gunichar before, gunichar c, gunichar after)
{
    if (!is_letter(before) && !is_letter(after))
        return g_utf8_strchr("àÀèéå", -1, c) ? USUAL : ODD;
    if (g_unichar_isupper(c))
        return oddness_of_capital(before, c, after);
    if (g_unichar_isupper(after) || (vowel_of(before) && vowel_of(c) && vowel_of(after) && before < 0x80 && c != 0xEF))
        return ODD;
    return g_utf8_strchr("šž", -1, c) || (before != 'e' && before == vowel_of(c)) ? RARE : USUAL;
}

static int oddness(const CodePage *page, const char *at)
{
    gunichar before = character_of(page, at[-1]);
    gunichar c = character_of(page, *at);
    gunichar after = character_of(page, at[1]);
    if (c == 0)
        return 2 * ODD;
    if (is_letter(c))
        return oddness_of_letter(before, c, after);
    if (c == 0x2026 && !is_letter(before) && is_letter(after))
        return RARE;
    if (!is_letter(before) || !is_letter(after))
        return g_utf8_strchr("\u00A0‘’“”«»–—…•·°ºª©®™€£§¿¡", -1, c) ? USUAL : RARE;
    if (c == 0x2019)
        return is_likely_apostrophe(at) ? TELLING : RARE;
    if (c == 0x2018 || c == 0x2026)
        return RARE;
    if (c == 0x2013 || c == 0x2014)
        return g_ascii_isalpha(at[2]) || (guchar)at[2] >= 0x80 ? USUAL : RARE;
    return c == 0xA0 || c == 0xAD ? USUAL : ODD;
}

bool code_page_guess(const Input *input, CodePage *page, GError **error)
{
    CodePage windows = code_page_windows_1252();
    CodePage mac = mac_roman();
    gint64 lead_of_mac = 0;
    bool has_line_feed = false;
    bool has_carriage_return = false;
    for (gint64 position = 0; position < input->size && ABS(lead_of_mac) < ENOUGH_ODD; position += CHUNK) {
        char buffer[MARGIN + CHUNK + MARGIN] = {0};
        size_t skipped = position == 0 ? MARGIN : 0;
        if (input_read(input, position - MARGIN + (gint64)skipped, buffer + skipped, sizeof buffer - skipped, error) <
            0)
            return false;
        for (const char *at = buffer + MARGIN; at < buffer + MARGIN + MIN(CHUNK, input->size - position); at++) {
            has_line_feed |= *at == '\n';
            has_carriage_return |= *at == '\r';
            if ((guchar)*at >= 0x80)
                lead_of_mac += oddness(&windows, at) - oddness(&mac, at);
        }
    }
    /* Only a Mac ends its lines with a carriage return alone. */
    *page = lead_of_mac + (has_carriage_return && !has_line_feed) > 0 ? mac : windows;
    return true;
}
