#include "catalogue/search/words.h"

#include <string.h>

enum {
    LONGEST_WORD = 100, /* bytes; the rest of a longer one does not count */
    LONGEST_TERM = 1000,
    HIRAGANA_TO_KATAKANA = 0x60,
    PROLONGED_SOUND_MARK = 0x30FC,
};

typedef struct {
    WordVisitor visit;
    void *data;
    char word[LONGEST_WORD + 8];
    size_t length;
    gunichar unspaced; /* the character before, if it is of a script without spaces */
    bool in_pair;
} Splitter;

/* Accents, the vowel points of Hebrew and Arabic, the voicing of kana, and what is not seen. */
static bool is_passed_over(gunichar c)
{
    static const gunichar ranges[][2] = {
        {0x00AD, 0x00AD}, {0x02B9, 0x02BF}, {0x0300, 0x036F}, {0x0640, 0x0640}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF},
        {0x200C, 0x200F}, {0x2060, 0x2060}, {0x20D0, 0x20FF}, {0x3099, 0x309A}, {0xFE00, 0xFE2F}, {0xE0100, 0xE01EF},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
        if (c >= ranges[i][0] && c <= ranges[i][1])
            return true;
    return c >= 0x0591 && c <= 0x06FF && g_unichar_ismark(c);
}

/* For the letters that Unicode does not take apart; or NULL. */
static const char *plain_spelling(gunichar c)
{
    static const struct {
        gunichar letter;
        const char *spelling;
    } spellings[] = {
        {U'ß', "ss"}, {U'æ', "ae"}, {U'œ', "oe"}, {U'þ', "th"}, {U'ø', "o"}, {U'ł', "l"},
        {U'đ', "d"},  {U'ð', "d"},  {U'ħ', "h"},  {U'ŧ', "t"},  {U'ı', "i"}, {U'ς', "σ"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++)
        if (spellings[i].letter == c)
            return spellings[i].spelling;
    return NULL;
}

/* Korean has spaces, but joins words into compounds. */
static bool is_unspaced(gunichar c)
{
    GUnicodeScript script = g_unichar_get_script(c);
    return script == G_UNICODE_SCRIPT_HAN || script == G_UNICODE_SCRIPT_HIRAGANA ||
           script == G_UNICODE_SCRIPT_KATAKANA || script == G_UNICODE_SCRIPT_HANGUL ||
           script == G_UNICODE_SCRIPT_THAI || script == G_UNICODE_SCRIPT_LAO || script == G_UNICODE_SCRIPT_KHMER ||
           script == G_UNICODE_SCRIPT_MYANMAR || c == PROLONGED_SOUND_MARK;
}

static void add_character(Splitter *splitter, gunichar c)
{
    if (splitter->length < LONGEST_WORD)
        splitter->length += (size_t)g_unichar_to_utf8(c, splitter->word + splitter->length);
}

static void give_word(Splitter *splitter, bool is_lone)
{
    splitter->word[splitter->length] = '\0';
    if (splitter->length > 0)
        splitter->visit((Word){splitter->word, is_lone, is_lone && splitter->in_pair}, splitter->data);
    splitter->length = 0;
}

static void end_word(Splitter *splitter)
{
    if (splitter->unspaced)
        add_character(splitter, splitter->unspaced);
    give_word(splitter, splitter->unspaced != 0);
    splitter->unspaced = 0;
    splitter->in_pair = false;
}

static void take_unspaced(Splitter *splitter, gunichar c)
{
    if (c >= U'ァ' && c <= U'ヶ')
        c -= HIRAGANA_TO_KATAKANA;
    if (splitter->unspaced) {
        add_character(splitter, splitter->unspaced);
        add_character(splitter, c);
        splitter->in_pair = true;
    }
    give_word(splitter, false);
    splitter->unspaced = c;
}

static void take_letter(Splitter *splitter, gunichar c)
{
    if (splitter->unspaced)
        end_word(splitter);
    const char *spelling = c < 0x80 ? NULL : plain_spelling(c);
    if (!spelling)
        add_character(splitter, c);
    for (; spelling && *spelling; spelling = g_utf8_next_char(spelling))
        add_character(splitter, g_utf8_get_char(spelling));
}

static void take_beyond_ascii(Splitter *splitter, gunichar whole)
{
    gunichar pieces[G_UNICHAR_MAX_DECOMPOSITION_LENGTH] = {whole};
    bool stays_whole = (whole >= U'가' && whole <= U'힣') || whole == U'™';
    size_t count = stays_whole ? 1 : g_unichar_fully_decompose(whole, true, pieces, G_N_ELEMENTS(pieces));
    for (const gunichar *c = pieces; c < pieces + count; c++) {
        if (is_passed_over(*c))
            continue;
        if (!g_unichar_isalnum(*c) && !g_unichar_ismark(*c))
            end_word(splitter);
        else if (is_unspaced(*c))
            take_unspaced(splitter, *c);
        else
            take_letter(splitter, g_unichar_tolower(*c));
    }
}

void words_each(const char *text, WordVisitor visit, void *data)
{
    Splitter splitter = {visit, data};
    for (const char *at = text; at && *at; at = g_utf8_next_char(at)) {
        if ((guchar)*at >= 0x80)
            take_beyond_ascii(&splitter, g_utf8_get_char(at));
        else if (g_ascii_isalnum(*at))
            take_letter(&splitter, (gunichar)g_ascii_tolower(*at));
        else
            end_word(&splitter);
    }
    end_word(&splitter);
}

char *word_of_term(const char *id)
{
    g_autofree char *escaped = g_uri_escape_string(id, NULL, false);
    return g_strdup_printf("@%.*s", LONGEST_TERM, escaped);
}
