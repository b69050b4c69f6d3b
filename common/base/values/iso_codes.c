#include "base/values/iso_codes.h"

#include "base/json.h"
#include "base/text.h"

#include <string.h>
#include <unistd.h>

enum {
    LONGEST_CODE = 3,
};

typedef struct {
    Arena *arena;
    GHashTable *by_code;
    GHashTable *by_name;
    List all;
} Register;

typedef void (*EntryReader)(Register *, const json_t *entry);

bool iso_codes_check(GError **error)
{
    return access(ISO_CODES_FOLDER "/iso_639-3.json", R_OK) == 0 ||
           error_set(error, ERROR_USAGE, "%s is missing: install the package iso-codes", ISO_CODES_FOLDER);
}

static Register *register_new(void)
{
    Register *known = g_new0(Register, 1);
    known->arena = arena_new();
    known->by_code = g_hash_table_new(g_str_hash, g_str_equal);
    known->by_name = g_hash_table_new(g_str_hash, g_str_equal);
    return known;
}

static Register *read_standard(Register *known, const char *standard, EntryReader read_entry)
{
    g_autofree char *path = g_strdup_printf("%s/iso_%s.json", ISO_CODES_FOLDER, standard);
    g_autofree char *text = NULL;
    g_autoptr(json_t) file = g_file_get_contents(path, &text, NULL, NULL) ? json_loads(text, 0, NULL) : NULL;
    const json_t *entries = json_object_get(file, standard);
    for (size_t i = 0; i < json_array_size(entries); i++)
        read_entry(known, json_array_get(entries, i));
    return known;
}

/* The first meaning of a spelling stands. */
static void index_as(Register *known, GHashTable *index, const char *spelling, const void *entry)
{
    char *key = spelling ? arena_take(known->arena, text_key(spelling)) : NULL;
    if (key && *key && !g_hash_table_contains(index, key))
        g_hash_table_insert(index, key, (void *)entry);
}

static bool is_one_word(const char *text)
{
    g_autofree char *folded = text_fold(text);
    for (const char *at = folded; *at; at = g_utf8_next_char(at))
        if (!g_unichar_isalnum(g_utf8_get_char(at)))
            return false;
    return true;
}

/* Punctuation counts in what is as short as a code: "N/A" is neither Namibia nor the language Na. */
static const void *look_up(GHashTable *index, const char *spelling)
{
    g_autofree char *key = text_key(spelling);
    const void *entry = g_hash_table_lookup(index, key);
    return entry && (strlen(key) > LONGEST_CODE || is_one_word(spelling)) ? entry : NULL;
}

static void read_language(Register *known, const json_t *entry)
{
    const char *alpha_3 = json_get_text(entry, "alpha_3");
    const char *alpha_2 = json_get_text(entry, "alpha_2");
    if (strlen(alpha_3) != 3)
        return;
    g_auto(GStrv) names = g_strsplit(json_get_text(entry, "name"), "; ", -1);
    Language *language = g_hash_table_lookup(known->by_code, alpha_3);
    if (!language) {
        language = ARENA_NEW(known->arena, Language);
        language->alpha_3 = arena_strdup(known->arena, alpha_3);
        language->code = alpha_2 ? arena_strdup(known->arena, alpha_2) : language->alpha_3;
        language->name = arena_strdup(known->arena, names[0]);
        language->has_scope = json_object_get(entry, "scope");
        list_append(known->arena, &known->all, language);
    }
    index_as(known, known->by_code, alpha_3, language);
    index_as(known, known->by_code, alpha_2, language);
    index_as(known, known->by_code, json_get_text(entry, "bibliographic"), language);
    index_as(known, known->by_name, json_get_text(entry, "common_name"), language);
    for (char **name = names; *name; name++) {
        index_as(known, known->by_name, *name, language);
        /* "Greek, Modern (1453-)" and "Swahili (macrolanguage)" are what people mean by Greek and Swahili. */
        (*name)[strcspn(*name, ",(")] = '\0';
        if (alpha_2)
            index_as(known, known->by_name, *name, language);
    }
}

static void read_common_language(Register *known, const json_t *entry)
{
    read_language(known, entry);
    Language *language = g_hash_table_lookup(known->by_code, json_get_text(entry, "alpha_3"));
    const char *own = json_get_text(entry, "bibliographic");
    if (language)
        language->onix = language->marc = own ? arena_strdup(known->arena, own) : language->alpha_3;
}

static void *read_common_languages(G_GNUC_UNUSED void *unused)
{
    return read_standard(register_new(), "639-2", read_common_language);
}

static const Register *common_languages(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, read_common_languages, NULL);
}

static void add_trade_language(Register *known, const char *code, const char *local_name, const char *marc)
{
    if (local_name) {
        Language *local = ARENA_NEW(known->arena, Language);
        *local = (Language){code, code, local_name};
        index_as(known, known->by_code, code, local);
    }
    Language *language = g_hash_table_lookup(known->by_code, code);
    if (language) {
        language->onix = code;
        language->marc = marc;
    }
}

static void *read_rare_languages(G_GNUC_UNUSED void *unused)
{
    Register *known = read_standard(read_standard(register_new(), "639-3", read_language), "639-5", read_language);
#define IN_ISO(code, marc) add_trade_language(known, code, NULL, marc);
#define LOCAL(code, name, marc) add_trade_language(known, code, name, marc);
#define FORMER(code, present) \
    index_as(known, known->by_code, code, g_hash_table_lookup(common_languages()->by_code, present));
#include "base/values/trade_languages.def"
    return known;
}

/* Eight thousand, which most runs never need. */
static const Register *rare_languages(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, read_rare_languages, NULL);
}

const Language *language_by_code(const char *code)
{
    size_t length = strlen(code);
    if (length < 2 || length > 3)
        return NULL;
    char lower[4] = {g_ascii_tolower(code[0]), g_ascii_tolower(code[1]), g_ascii_tolower(code[2])};
    const Language *language = g_hash_table_lookup(common_languages()->by_code, lower);
    return language ? language : g_hash_table_lookup(rare_languages()->by_code, lower);
}

bool language_code_is_common(const char *code)
{
    return g_hash_table_contains(common_languages()->by_code, code);
}

bool language_code_is_individual(const char *code)
{
    const Language *language = g_hash_table_lookup(rare_languages()->by_code, code);
    return language && language->has_scope;
}

bool language_is_placeholder(const char *text)
{
    static const char *const placeholders[] = {"na", "nd", "nan", "nil", "unk", "tba", "tbc", "tbd"};
    for (size_t i = 0; i < G_N_ELEMENTS(placeholders); i++)
        if (g_ascii_strcasecmp(text, placeholders[i]) == 0)
            return true;
    return false;
}

bool language_is_address(const char *text)
{
    const char *slash = strchr(text, '/');
    const char *dot = slash ? memrchr(text, '.', (size_t)(slash - text)) : NULL;
    return slash && (g_str_has_prefix(slash, "//") ||
                     (dot && slash - dot > 2 && strspn(dot + 1, G_CSET_a_2_z) == (size_t)(slash - dot - 1)));
}

/* The lists of the Library of Congress, Lexvo, SIL and the European Union all end an address with the code. */
static const Language *language_by_address(const char *address)
{
    if (strpbrk(address, " ;,|") || !(strcasestr(address, "639") || strcasestr(address, "lang")))
        return NULL;
    g_autofree char *last = g_path_get_basename(address);
    last[strcspn(last, ".#?")] = '\0';
    return language_by_code(last);
}

const Language *language_find(const char *text)
{
    if (language_is_address(text))
        return language_by_address(text);
    if (strpbrk(text, G_CSET_A_2_Z) && language_is_placeholder(text))
        return NULL;
    const Language *language = language_by_code(text);
    if (!language)
        language = look_up(common_languages()->by_name, text);
    if (!language)
        language = look_up(rare_languages()->by_name, text);
    if (!language &&
        g_regex_match_simple("^[a-z]{2,3}([-_][a-z]{4})?([-_]([a-z]{2}|[0-9]{3}))?$", text, G_REGEX_CASELESS, 0)) {
        g_autofree char *code = g_strndup(text, strcspn(text, "-_"));
        language = language_by_code(code);
    }
    return language;
}

const char *language_nearest(const char *text)
{
    Nearest nearest = {.wanted = text, .slips_only = true};
    LIST_EACH (const Language, language, &common_languages()->all)
        nearest_offer(&nearest, language->name, language->name);
    return nearest.best;
}

static void read_country(Register *known, const json_t *entry)
{
    char *alpha_3 = arena_take(known->arena, g_ascii_strdown(json_get_text(entry, "alpha_3"), -1));
    if (g_hash_table_contains(known->by_code, alpha_3))
        return;
    Country *country = ARENA_NEW(known->arena, Country);
    country->alpha_3 = alpha_3;
    country->name = arena_strdup(known->arena, json_get_text(entry, "name"));
    list_append(known->arena, &known->all, country);
    index_as(known, known->by_code, alpha_3, country);
    /* Only a living country: "UK" or "SU" must not quietly become something else. */
    if (!json_object_get(entry, "withdrawal_date")) {
        country->alpha_2 = arena_strdup(known->arena, json_get_text(entry, "alpha_2"));
        index_as(known, known->by_code, country->alpha_2, country);
        index_as(known, known->by_code, json_get_text(entry, "numeric"), country);
    }
    index_as(known, known->by_name, country->name, country);
    index_as(known, known->by_name, json_get_text(entry, "common_name"), country);
    index_as(known, known->by_name, json_get_text(entry, "official_name"), country);
}

static void *read_countries(G_GNUC_UNUSED void *unused)
{
    static const char *const everyday_names[][2] = {
        {"Brunei", "brn"},
        {"Cape Verde", "cpv"},
        {"Democratic Republic of the Congo", "cod"},
        {"Great Britain", "gbr"},
        {"Iran", "irn"},
        {"Ivory Coast", "civ"},
        {"Korea", "kor"},
        {"Laos", "lao"},
        {"Micronesia", "fsm"},
        {"Palestine", "pse"},
        {"Republic of Korea", "kor"},
        {"Russia", "rus"},
        {"Swaziland", "swz"},
        {"Syria", "syr"},
        {"Turkey", "tur"},
        {"UK", "gbr"},
    };
    Register *known = read_standard(register_new(), "3166-1", read_country);
    for (size_t i = 0; i < G_N_ELEMENTS(everyday_names); i++)
        index_as(known, known->by_name, everyday_names[i][0],
                 g_hash_table_lookup(known->by_code, everyday_names[i][1]));
    return read_standard(known, "3166-3", read_country);
}

static const Register *known_countries(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, read_countries, NULL);
}

const Country *country_find(const char *text)
{
    static const char *const initials[][2] = {{"U.K.", "gbr"}, {"U.S.", "usa"}, {"U.S.A.", "usa"}};
    for (size_t i = 0; i < G_N_ELEMENTS(initials); i++)
        if (g_ascii_strcasecmp(text, initials[i][0]) == 0)
            text = initials[i][1];
    const Country *country = look_up(known_countries()->by_code, text);
    return country ? country : look_up(known_countries()->by_name, text);
}

const List *countries(void)
{
    return &known_countries()->all;
}
