#include "intake/text/scripts.h"

#include <stdbool.h>
#include <string.h>

#define BLANKS " \t\r\n"

enum {
    LONGEST_STEM = 20,
};

static const gunichar plain_raised[] = U"0123456789+-\u2212\u2013=()ni";
static const gunichar raised[] = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾ⁿⁱ";
static const gunichar plain_lowered[] = U"0123456789+-\u2212\u2013=()aeoxhklmnpst";
static const gunichar lowered[] = U"₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜ";

/* False if Unicode lacks one of them. */
static bool append_shifted(GString *out, const char *words, Script script)
{
    const gunichar *plain = script == SCRIPT_RAISED ? plain_raised : plain_lowered;
    for (const char *at = words; *at; at = g_utf8_next_char(at)) {
        size_t i = 0;
        while (plain[i] && plain[i] != g_utf8_get_char(at))
            i++;
        if (!plain[i])
            return false;
        g_string_append_unichar(out, (script == SCRIPT_RAISED ? raised : lowered)[i]);
    }
    return true;
}

static bool is_mark(const char *words)
{
    for (const char *at = words; *at; at = g_utf8_next_char(at))
        if (!g_utf8_strchr("®™℠©*†‡§¶°′″'’¯˙˜^~,", -1, g_utf8_get_char(at)))
            return false;
    return true;
}

/* `before` ends where the raised letters start. */
static bool is_ending_of_word(const GString *before, const char *words)
{
    static const char *const endings[] = {"st",  "nd",  "rd", "th",  "e",  "er",  "re",  "ère",
                                          "ème", "eme", "es", "ers", "me", "mes", "lle", "lles",
                                          "gr",  "o",   "os", "a",   "as", "r",   "de",  NULL};
    size_t word = before->len;
    while (word > 0 && before->len - word < LONGEST_STEM && g_ascii_isalnum(before->str[word - 1]))
        word--;
    const char *stem = before->str + word;
    bool is_counted = *stem && (!stem[strspn(stem, G_CSET_DIGITS)] || !stem[strspn(stem, "IVXLC")]);
    bool is_abbreviation = g_strv_contains((const char *[]){"M", "D", "N", "n", "S", "P", NULL}, stem) &&
                           !g_str_equal(words, "a") && !g_str_equal(words, "e");
    return g_str_equal(words, "TM") || ((is_counted || is_abbreviation) && g_strv_contains(endings, words));
}

void script_rewrite(GString *text, size_t start, Script script)
{
    size_t lead = strspn(text->str + start, BLANKS);
    g_autofree char *words = g_strchomp(g_strdup(text->str + start + lead));
    if (script == SCRIPT_NONE || !*words)
        return;
    bool ends_in_space = text->len > start + lead + strlen(words);
    g_string_truncate(text, start);
    /* A subscript belongs to what stands before it. */
    while (script == SCRIPT_LOWERED && text->len > 0 && text->str[text->len - 1] == ' ')
        g_string_truncate(text, text->len - 1);
    start = text->len;
    if (is_mark(words) || (script == SCRIPT_RAISED && is_ending_of_word(text, words))) {
        g_string_append(text, g_str_equal(words, "TM") ? "™" : words);
    } else if (!append_shifted(text, words, script)) {
        bool stands_alone = g_utf8_strlen(words, -1) == 1;
        g_string_truncate(text, start);
        g_string_append_printf(text, stands_alone ? "%c%s" : "%c(%s)", script == SCRIPT_RAISED ? '^' : '_', words);
    }
    g_string_append(text, ends_in_space ? " " : "");
}

void part_from_digit(GString *text, size_t start)
{
    if (start > 0 && g_ascii_isdigit(text->str[start - 1]) && g_ascii_isdigit(text->str[start]))
        g_string_insert_c(text, (gssize)start, ' ');
}
