#include "formats/marc/text/latin1.h"

#include "base/controls.h"

#include <glib.h>
#include <string.h>

/* What one byte says for Latin-1. */
enum {
    AGAINST = -3,
    LEANS = 1,
    FOR = 3,
    FIRST_ACCENT = 0xE0,
};

/* For each of MARC-8's accents, the letters that take it in some language or romanisation: those that seldom follow the
 * same byte's letter in Latin-1, and those that often do. */
static const struct {
    const char *only_marc8;
    const char *either;
} letters_under[0x100 - FIRST_ACCENT] = {
    [0xE0 - FIRST_ACCENT] = {"aeiouy", ""},            /* à: hook */
    [0xE1 - FIRST_ACCENT] = {"aeiouy", ""},            /* á: grave */
    [0xE2 - FIRST_ACCENT] = {"aeiouyzkw", "cnsrlg"},   /* â: acute */
    [0xE3 - FIRST_ACCENT] = {"aiuwycghj", "oe"},       /* ã: circumflex */
    [0xE4 - FIRST_ACCENT] = {"aoeiy", "nu"},           /* ä: tilde */
    [0xE5 - FIRST_ACCENT] = {"aeiouy", ""},            /* å: macron */
    [0xE6 - FIRST_ACCENT] = {"aeiou", "g"},            /* æ: breve */
    [0xE7 - FIRST_ACCENT] = {"ezcgmnfsrthkbdp", "i"},  /* ç: dot above */
    [0xE8 - FIRST_ACCENT] = {"aeiouy", ""},            /* è: diaeresis */
    [0xE9 - FIRST_ACCENT] = {"", "cdeglnrstz"},        /* é: caron */
    [0xEA - FIRST_ACCENT] = {"au", ""},                /* ê: ring */
    [0xEB - FIRST_ACCENT] = {"izkdgpoc", "tn"},        /* ë: ligature */
    [0xEC - FIRST_ACCENT] = {"aueohzgsct", ""},        /* ì: its second half */
    [0xED - FIRST_ACCENT] = {"", "dlt"},               /* í: high comma */
    [0xEE - FIRST_ACCENT] = {"ou", ""},                /* î: double acute */
    [0xEF - FIRST_ACCENT] = {"", "mn"},                /* ï: candrabindu */
    [0xF0 - FIRST_ACCENT] = {"cstgkln", "r"},          /* ð: cedilla */
    [0xF1 - FIRST_ACCENT] = {"", "aeiou"},             /* ñ: ogonek */
    [0xF2 - FIRST_ACCENT] = {"aeiouyhkvzdtlmnrs", ""}, /* ò: dot below */
    [0xF3 - FIRST_ACCENT] = {"hz", "dlst"},            /* ó: two dots below */
    [0xF4 - FIRST_ACCENT] = {"", "rl"},                /* ô: ring below */
    [0xF5 - FIRST_ACCENT] = {"gh", ""},                /* õ: double underscore */
    [0xF6 - FIRST_ACCENT] = {"z", "dghklnrst"},        /* ö: underscore */
    [0xF7 - FIRST_ACCENT] = {"stgklnr", ""},           /* ÷: comma below */
    [0xF8 - FIRST_ACCENT] = {"o", ""},                 /* ø: right cedilla */
    [0xF9 - FIRST_ACCENT] = {"h", ""},                 /* ù: breve below */
    [0xFA - FIRST_ACCENT] = {"", "n"},                 /* ú: double tilde */
    [0xFB - FIRST_ACCENT] = {"g", ""},                 /* û: its second half */
    [0xFE - FIRST_ACCENT] = {"gkpqtlmnwc", ""},        /* þ: comma above */
};

/* Those whose accents stand on consonants, where they would be Latin-1's vowels. */
static const char MARKING_CONSONANTS[] =
    "ara bel ben bos cze est hin hrv lav lit pan per pol rus san scc scr slo slv srp "
    "tam tur ukr urd wen";

static bool is_among(const char *letters, char letter)
{
    return letters && letter && strchr(letters, g_ascii_tolower(letter));
}

/* Latin-1 has a vowel there, which seldom follows another; but "ñ" nearly always does. */
static int weigh_either(char before, const char *at, bool leaning)
{
    bool after_vowel = is_among("aeiouy", before);
    if ((guchar)*at == 0xF1)
        return after_vowel ? leaning * FOR : 0;
    if ((guchar)*at == 0xE3)
        return g_ascii_isalpha(at[at[2] == 's' ? 3 : 2]) ? AGAINST : leaning * LEANS;
    return after_vowel || (g_ascii_isupper(at[1]) && !g_ascii_isalpha(before)) ? -LEANS : leaning * LEANS;
}

static int weigh(char before, const char *at, bool leaning)
{
    guchar byte = (guchar)*at;
    if (byte == 0xA9) /* © in Latin-1; in MARC-8 a flat, which follows the name of a note */
        return g_ascii_isalpha(before) ? AGAINST : FOR;
    if (byte >= 0xC0 && byte < FIRST_ACCENT) /* Latin-1 has capitals there, and MARC-8 signs such as ° and ¿ */
        return before == ' ' && (g_ascii_islower(at[1]) || (byte == 0xC0 && at[1] == ' ' && g_ascii_isalpha(at[2])))
                   ? LEANS
                   : 0;
    if (byte < FIRST_ACCENT) /* Latin-1 has signs there, and MARC-8 letters */
        return g_ascii_isalpha(at[1]) ? AGAINST : 0;
    /* Two accents on one letter are weighed by the second; "créé" ends with none to carry it. */
    if ((guchar)at[1] >= 0x80 || at[1] == '&')
        return 0;
    if (is_among(letters_under[byte - FIRST_ACCENT].only_marc8, at[1]))
        return AGAINST;
    return is_among(letters_under[byte - FIRST_ACCENT].either, at[1]) ? weigh_either(before, at, leaning) : FOR;
}

const char *latin1_is_likelier(const char *bytes, const char *language)
{
    if (strchr(bytes, ESCAPE))
        return NULL;
    bool leaning = !language || strlen(language) != 3 || strchr(language, ' ') || !strstr(MARKING_CONSONANTS, language);
    const char *first = NULL;
    gint64 sum = 0;
    for (const char *at = bytes; *at; at++) {
        if ((guchar)*at < 0x80)
            continue;
        bool starts_text = at < bytes + 2 || at[-2] == '\x1F';
        int weight = weigh((char)(starts_text ? ' ' : at[-1]), at, leaning);
        first = first || weight <= 0 ? first : at;
        sum += weight;
    }
    return sum > 0 ? first : NULL;
}
