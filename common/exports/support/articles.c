#include "exports/support/articles.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

/* An article that ends in an apostrophe or a hyphen is joined to its word. */
static const struct {
    const char *language;
    const char *articles[14];
} languages[] = {
    {"en", {"a ", "an "}},
    {"fr", {"le ", "la ", "les ", "l'", "un ", "une "}},
    {"de", {"der ", "die ", "das ", "ein ", "eine "}},
    {"es", {"el ", "la ", "los ", "las ", "lo ", "un ", "una "}},
    {"it", {"il ", "lo ", "la ", "l'", "i ", "gli ", "le ", "un ", "un'", "uno ", "una "}},
    {"pt", {"o ", "a ", "os ", "as ", "um ", "uma "}},
    {"ca", {"el ", "la ", "els ", "les ", "l'", "un ", "una "}},
    {"nl", {"de ", "het ", "een "}},
    {"sv", {"den ", "det ", "de ", "en ", "ett "}},
    {"da", {"den ", "det ", "de ", "en ", "et "}},
    {"no", {"den ", "det ", "de ", "en ", "ei ", "et "}},
    {"nb", {"den ", "det ", "de ", "en ", "ei ", "et "}},
    {"hu", {"a ", "az ", "egy "}},
    {"ar", {"al-"}},
    {"und", {"a ", "an ", "le ", "les ", "l'", "der ", "das "}},
    {NULL, {"the "}}, /* which is no other word in any of them */
};

static const char *after_marks(const char *text)
{
    while (*text &&
           g_utf8_strchr(" -.'\"([\u2018\u2019\u201C\u201E\u00AB\u00BF\u00A1\u2026", -1, g_utf8_get_char(text)))
        text = g_utf8_next_char(text);
    return text;
}

/* Where the text goes on after the article, or NULL if it does not start with that. */
static const char *after_article(const char *text, const char *article)
{
    size_t letters = strlen(article) - 1;
    if (g_ascii_strncasecmp(text, article, letters) != 0)
        return NULL;
    bool has_end =
        text[letters] == article[letters] || (article[letters] == '\'' && g_str_has_prefix(text + letters, "\u2019"));
    return has_end ? after_marks(text + letters) : NULL;
}

const char *title_after_article(const char *title, const char *language)
{
    for (size_t i = 0; i < G_N_ELEMENTS(languages); i++) {
        if (languages[i].language && g_strcmp0(languages[i].language, language) != 0)
            continue;
        for (const char *const *article = languages[i].articles; *article; article++) {
            const char *rest = after_article(after_marks(title), *article);
            if (rest && *rest)
                return rest;
        }
    }
    return title;
}
