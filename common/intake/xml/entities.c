#include "intake/xml/entities.h"

#include <libxml/HTMLparser.h>

typedef struct {
    const char *name;
    gunichar character;
} Named;

/* These follow a letter, as in "ccaron". */
static const Named accents[] = {
    {"acute", 0x301}, {"breve", 0x306}, {"caron", 0x30C}, {"cedil", 0x327}, {"circ", 0x302},  {"dblac", 0x30B},
    {"dot", 0x307},   {"macr", 0x304},  {"ogon", 0x328},  {"ring", 0x30A},  {"tilde", 0x303}, {0},
};

static const Named others[] = {
    {"Dstrok", 0x110},  {"dstrok", 0x111},  {"Hstrok", 0x126},
    {"hstrok", 0x127},  {"Lstrok", 0x141},  {"lstrok", 0x142},
    {"Tstrok", 0x166},  {"tstrok", 0x167},  {"IJlig", 0x132},
    {"ijlig", 0x133},   {"Lmidot", 0x13F},  {"lmidot", 0x140},
    {"ENG", 0x14A},     {"eng", 0x14B},     {"imath", 0x131},
    {"inodot", 0x131},  {"napos", 0x149},   {"kgreen", 0x138},
    {"fflig", 0xFB00},  {"filig", 0xFB01},  {"fllig", 0xFB02},
    {"dash", 0x2010},   {"hyphen", 0x2010}, {"horbar", 0x2015},
    {"lsquor", 0x201A}, {"rsquor", 0x2019}, {"ldquor", 0x201E},
    {"rdquor", 0x201D}, {"mldr", 0x2026},   {"numero", 0x2116},
    {"half", 0xBD},     {"star", 0x2606},   {"starf", 0x2605},
    {"check", 0x2713},  {"flat", 0x266D},   {"sharp", 0x266F},
    {"excl", '!'},      {"num", '#'},       {"dollar", '$'},
    {"percnt", '%'},    {"lpar", '('},      {"rpar", ')'},
    {"ast", '*'},       {"plus", '+'},      {"comma", ','},
    {"period", '.'},    {"sol", '/'},       {"colon", ':'},
    {"semi", ';'},      {"equals", '='},    {"quest", '?'},
    {"commat", '@'},    {"lsqb", '['},      {"bsol", '\\'},
    {"rsqb", ']'},      {"lowbar", '_'},    {"grave", '`'},
    {"lcub", '{'},      {"verbar", '|'},    {"rcub", '}'},
    {"odot", 0x2299},   {"tdot", 0x20DB},   {0},
};

static gunichar find(const Named *table, const char *name)
{
    while (table->name && !g_str_equal(table->name, name))
        table++;
    return table->character;
}

gunichar entity_character(const char *name)
{
    const htmlEntityDesc *known = htmlEntityLookup((const xmlChar *)name);
    if (known)
        return known->value;
    gunichar character = find(others, name);
    if (!character && g_ascii_isalpha(*name))
        g_unichar_compose((gunichar)*name, find(accents, name + 1), &character);
    return character;
}
