#include "loaders/takedown/erase/phrases.h"

#include <string.h>

enum {
    MOST_WORDS = 12,
};

typedef enum {
    UNKNOWN,
    BEGUN,
    WHOLE,
} PhraseMatch;

struct Phrases {
    GHashTable *starts; /* a Match for each run of words with which a phrase starts */
};

Phrases *phrases_new(void)
{
    Phrases *phrases = g_new(Phrases, 1);
    phrases->starts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return phrases;
}

void phrases_free(Phrases *phrases)
{
    if (!phrases)
        return;
    g_hash_table_unref(phrases->starts);
    g_free(phrases);
}

static bool is_letter(char byte)
{
    return g_ascii_isalnum(byte) || (guchar)byte >= 0x80;
}

/* Appends the next word, and returns what follows it; or NULL if there is none. */
static const char *take_word(const char *text, bool is_json, GString *words)
{
    for (; *text && !is_letter(*text); text++)
        if (is_json && *text == '\\')
            text += strnlen(text + 1, text[1] == 'u' ? strlen("u0000") : 1);
    if (!*text)
        return NULL;
    while (is_letter(*text))
        g_string_append_c(words, g_ascii_tolower(*text++));
    g_string_append_c(words, ' ');
    return text;
}

static PhraseMatch match_of(const Phrases *phrases, const GString *words)
{
    return (PhraseMatch)GPOINTER_TO_INT(g_hash_table_lookup(phrases->starts, words->str));
}

void phrases_add(Phrases *phrases, const char *phrase)
{
    g_autoptr(GString) words = g_string_new(NULL);
    for (int count = 0; count < MOST_WORDS && (phrase = take_word(phrase, false, words)); count++)
        if (match_of(phrases, words) == UNKNOWN)
            g_hash_table_insert(phrases->starts, g_strdup(words->str), GINT_TO_POINTER(BEGUN));
    if (words->len > 0)
        g_hash_table_insert(phrases->starts, g_strdup(words->str), GINT_TO_POINTER(WHOLE));
}

bool phrases_occur_in(const Phrases *phrases, const char *json)
{
    g_autoptr(GString) words = g_string_new(NULL);
    while (json && (json = take_word(json, true, g_string_truncate(words, 0)))) {
        PhraseMatch match = match_of(phrases, words);
        for (const char *rest = json; match == BEGUN && (rest = take_word(rest, true, words));)
            match = match_of(phrases, words);
        if (match == WHOLE)
            return true;
    }
    return false;
}
