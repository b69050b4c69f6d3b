#include "formats/marc/text/mnemonics.h"

#include <string.h>

enum {
    LONGEST_NAME = 10
};

static const struct {
    const char *name;
    gunichar character;
} mnemonics[] = {
    {"dollar", '$'},
    {"bsol", '\\'},
    {"lcub", '{'},
    {"rcub", '}'},
    {"amp", '&'},
    {"lt", '<'},
    {"gt", '>'},
    {"AElig", 0xC6},
    {"aelig", 0xE6},
    {"OElig", 0x152},
    {"oelig", 0x153},
    {"Ostrok", 0xD8},
    {"ostrok", 0xF8},
    {"Oslash", 0xD8},
    {"oslash", 0xF8},
    {"Lstrok", 0x141},
    {"lstrok", 0x142},
    {"Dstrok", 0x110},
    {"dstrok", 0x111},
    {"THORN", 0xDE},
    {"thorn", 0xFE},
    {"eth", 0xF0},
    {"szlig", 0xDF},
    {"inodot", 0x131},
    {"Ohorn", 0x1A0},
    {"ohorn", 0x1A1},
    {"Uhorn", 0x1AF},
    {"uhorn", 0x1B0},
    {"softsign", 0x2B9},
    {"hardsign", 0x2BA},
    {"mlrhring", 0x2BC},
    {"mllhring", 0x2BB},
    {"alif", 0x2BC},
    {"ayn", 0x2BB},
    {"middot", 0xB7},
    {"flat", 0x266D},
    {"sharp", 0x266F},
    {"reg", 0xAE},
    {"copy", 0xA9},
    {"phono", 0x2117},
    {"plusmn", 0xB1},
    {"pound", 0xA3},
    {"euro", 0x20AC},
    {"deg", 0xB0},
    {"scriptl", 0x2113},
    {"iquest", 0xBF},
    {"iexcl", 0xA1},
    {"laquo", 0xAB},
    {"raquo", 0xBB},
    /* Accents, which come before their letter as in MARC-8. */
    {"grave", 0x300},
    {"acute", 0x301},
    {"circ", 0x302},
    {"tilde", 0x303},
    {"macr", 0x304},
    {"breve", 0x306},
    {"dot", 0x307},
    {"uml", 0x308},
    {"diaer", 0x308},
    {"hooka", 0x309},
    {"ring", 0x30A},
    {"dblac", 0x30B},
    {"caron", 0x30C},
    {"candra", 0x310},
    {"commaa", 0x313},
    {"rcommaa", 0x315},
    {"rcedil", 0x31C},
    {"dotb", 0x323},
    {"dbldotb", 0x324},
    {"ringb", 0x325},
    {"commab", 0x326},
    {"cedil", 0x327},
    {"ogon", 0x328},
    {"breveb", 0x32E},
    {"under", 0x332},
    {"dblunder", 0x333},
    {"llig", 0xFE20},
    {"rlig", 0xFE21},
    {"ldbltil", 0xFE22},
    {"rdbltil", 0xFE23},
};

static gunichar listed(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(mnemonics); i++)
        if (g_str_equal(name, mnemonics[i].name))
            return mnemonics[i].character;
    return 0;
}

/* 0 if the name means nothing. */
static gunichar character_of(const char *name)
{
    gunichar c = listed(name);
    guint64 number = 0;
    if (c)
        return c;
    if (g_str_has_prefix(name, "U+") && g_ascii_string_to_unsigned(name + 2, 16, 1, 0x10FFFF, &number, NULL))
        return g_unichar_validate((gunichar)number) ? (gunichar)number : 0;
    /* A letter and its accent: "eacute". */
    gunichar accent = listed(name + 1);
    return accent && g_unichar_compose((guchar)name[0], accent, &c) ? c : 0;
}

/* The name in the braces that start at `at`, or NULL. */
static const char *name_at(Arena *arena, const char *at)
{
    size_t length = 0;
    while (*at == '{' && length <= LONGEST_NAME && (g_ascii_isalnum(at[1 + length]) || at[1 + length] == '+'))
        length++;
    return length > 1 && at[1 + length] == '}' ? arena_strndup(arena, at + 1, length) : NULL;
}

const char *mnemonics_expand(MarcContext *context, const char *text, const char *tag)
{
    if (!strchr(text, '{'))
        return text;
    GString *expanded = g_string_new(NULL);
    g_autoptr(GString) accents = g_string_new(NULL);
    for (const char *at = text; *at;) {
        const char *name = name_at(context->arena, at);
        gunichar c = name ? character_of(name) : 0;
        if (name && !c) {
            problems_warning(context->problems, PROBLEM_ENCODING_REPAIRED, context->place,
                             "Field %s has the unknown mnemonic {%s}. It was left as it stands.", tag, name);
            problems_raise_doubt(context->problems);
        }
        if (c && g_unichar_ismark(c) && name[0] != 'U') {
            g_string_append_unichar(accents, c);
        } else {
            g_string_append_unichar(expanded, c ? c : g_utf8_get_char(at));
            g_string_append(expanded, accents->str);
            g_string_truncate(accents, 0);
        }
        at = c ? at + strlen(name) + 2 : g_utf8_next_char(at);
    }
    g_string_append(expanded, accents->str);
    return arena_take(context->arena, g_string_free(expanded, false));
}
