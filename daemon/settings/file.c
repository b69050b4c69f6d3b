#include "settings/file.h"

#include "base/text.h"
#include "settings/table.h"
#include "settings/value.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <yaml.h>

enum {
    LARGEST_FILE = 1024 * 1024
};

#define NO_BREAK_SPACE "\xC2\xA0"

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(yaml_parser_t, yaml_parser_delete)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(yaml_document_t, yaml_document_delete)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FILE, fclose)

typedef struct {
    Settings *settings;
    const char *folder;
    yaml_document_t *document;
    GHashTable *seen; /* the names that have been given */
    GError **error;
} SettingsReading;

/* Messages name settings and never quote their values, which may be secret. */
G_GNUC_PRINTF(3, 4)
static bool fail(const SettingsReading *reading, const yaml_node_t *node, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return error_set(reading->error, ERROR_USAGE, "%s:%zu: %s", reading->settings->path, node->start_mark.line + 1,
                     message);
}

static const yaml_node_t *node_at(const SettingsReading *reading, int index)
{
    return yaml_document_get_node(reading->document, index);
}

static const char *scalar(const yaml_node_t *node)
{
    return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : NULL;
}

static bool is_null(const yaml_node_t *node)
{
    static const char *const spellings[] = {"", "~", "null", "Null", "NULL", NULL};
    return scalar(node) && node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
           g_strv_contains(spellings, scalar(node));
}

/* Replaces *text with the node's value. */
static bool read_text(const SettingsReading *reading, const Setting *setting, const yaml_node_t *node, char **text)
{
    if (!scalar(node))
        return fail(reading, node, "%s takes a single value, not a list or a mapping", setting->name);
    g_autoptr(GError) cause = NULL;
    g_autofree char *value = setting_expand(scalar(node), reading->folder, &cause);
    if (!value)
        return fail(reading, node, "%s %s", setting->name, cause->message);
    const char *fault = setting->find_fault ? setting->find_fault(value) : NULL;
    if (fault)
        return fail(reading, node, "%s %s", setting->name, fault);
    bool is_path = *value && (setting->type == SETTING_PATH || setting->type == SETTING_PATHS);
    g_free(*text);
    *text = is_path ? g_canonicalize_filename(value, reading->folder) : g_steal_pointer(&value);
    return true;
}

static bool read_number(const SettingsReading *reading, const Setting *setting, const yaml_node_t *node, gint64 *number)
{
    g_autofree char *text = NULL;
    if (!read_text(reading, setting, node, &text))
        return false;
    if (setting_parse_number(setting->name, text, number) && *number >= setting->minimum && *number <= setting->maximum)
        return true;
    if (g_str_has_suffix(setting->name, "_bytes"))
        return fail(reading, node, "%s must be a size from 1 to 8TiB, such as 500000, 10MB or 2GiB", setting->name);
    return fail(reading, node, "%s must be a whole number from %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT,
                setting->name, setting->minimum, setting->maximum);
}

static bool read_flag(const SettingsReading *reading, const Setting *setting, const yaml_node_t *node, bool *flag)
{
    g_autofree char *text = NULL;
    if (!read_text(reading, setting, node, &text))
        return false;
    *flag = g_ascii_strcasecmp(text, "true") == 0;
    return *flag || g_ascii_strcasecmp(text, "false") == 0 ||
           fail(reading, node, "%s must be true or false", setting->name);
}

/* A single value is a list of one. */
static bool read_list(const SettingsReading *reading, const Setting *setting, const yaml_node_t *node, char ***list)
{
    bool is_list = node->type == YAML_SEQUENCE_NODE;
    if (!is_list && !scalar(node))
        return fail(reading, node, "%s takes a list, such as [a, b]", setting->name);
    size_t count = is_list ? (size_t)(node->data.sequence.items.top - node->data.sequence.items.start) : 1;
    g_strfreev(*list);
    *list = g_new0(char *, count + 1);
    for (size_t i = 0; i < count; i++)
        if (!read_text(reading, setting, is_list ? node_at(reading, node->data.sequence.items.start[i]) : node,
                       *list + i))
            return false;
    return true;
}

/* `name` is the key with those above it: "kafka.topics.results". */
typedef bool (*PairReader)(const SettingsReading *reading, const char *name, const yaml_node_t *key,
                           const yaml_node_t *value, void *data);

static bool read_mapping(const SettingsReading *reading, const char *parent, const yaml_node_t *node, PairReader read,
                         void *data)
{
    if (is_null(node))
        return true;
    if (node->type != YAML_MAPPING_NODE)
        return fail(reading, node, "%s takes lines of the form \"key: value\"", parent ? parent : "The settings file");
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start; pair < node->data.mapping.pairs.top; pair++) {
        const yaml_node_t *key = node_at(reading, pair->key);
        if (!scalar(key))
            return fail(reading, key, "A key must be a plain name");
        g_autofree char *lower = g_ascii_strdown(scalar(key), -1);
        char *name = parent ? g_strconcat(parent, ".", lower, NULL) : g_strdup(lower);
        if (!g_hash_table_add(reading->seen, name))
            return fail(reading, key, "%s is given twice", name);
        if (!read(reading, name, key, node_at(reading, pair->value), data))
            return false;
    }
    return true;
}

static bool read_property(const SettingsReading *reading, const char *name, const yaml_node_t *key,
                          const yaml_node_t *value, void *properties)
{
    const char *property = name + strlen("kafka.properties.");
    if (kafka_property_refusal(property))
        return fail(reading, key, "%s cannot be set: %s", name, kafka_property_refusal(property));
    char *text = NULL;
    if (!read_text(reading, &(Setting){name, SETTING_TEXT}, value, &text))
        return false;
    g_hash_table_insert(properties, g_strdup(property), text);
    return true;
}

/* The name is not quoted either: in {s3cret}, the secret stands in its place. */
static bool read_token(const SettingsReading *reading, G_GNUC_UNUSED const char *name, const yaml_node_t *key,
                       const yaml_node_t *value, void *data)
{
    const Setting *setting = data;
    char *secret = NULL;
    if (is_null(value))
        return fail(reading, key, "%s takes lines of the form \"name: secret\"", setting->name);
    if (!read_text(reading, setting, value, &secret))
        return false;
    g_hash_table_insert(reading->settings->api.tokens, g_strdup(scalar(key)), secret);
    return true;
}

static bool read_credential_part(const SettingsReading *reading, const char *name, const yaml_node_t *key,
                                 const yaml_node_t *value, void *data)
{
    FetchCredential *credential = data;
    const char *const parts[] = {"user", "password", "token", "ssh_key"};
    char **fields[] = {&credential->user, &credential->password, &credential->token, &credential->ssh_key};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        Setting part = {name, fields[i] == &credential->ssh_key ? SETTING_PATH : SETTING_TEXT};
        if (g_ascii_strcasecmp(scalar(key), parts[i]) == 0)
            return read_text(reading, &part, value, fields[i]);
    }
    return fail(reading, key, "%s is not a setting; a host takes user, password, token and ssh_key", name);
}

static bool read_credential(const SettingsReading *reading, const char *name, const yaml_node_t *key,
                            const yaml_node_t *value, void *data)
{
    const Setting *setting = data;
    FetchCredential *credential = g_new0(FetchCredential, 1);
    g_ptr_array_add(reading->settings->pipeline.fetch.credentials, credential);
    g_autofree char *server = NULL;
    if (!read_text(reading, setting, key, &server) ||
        !read_mapping(reading, name, value, read_credential_part, credential))
        return false;
    credential->host = setting_split_server(server, &credential->scheme);
    if (!credential->user == !credential->token)
        return fail(reading, key, "%s needs either a user or a token", name);
    return !credential->token || !strpbrk(credential->token, "\r\n") ||
           fail(reading, key, "%s.token has a line break in it", name);
}

static bool read_value(const SettingsReading *reading, const Setting *setting, const yaml_node_t *node)
{
    void *field = setting_field(setting, reading->settings);
    switch (setting->type) {
    case SETTING_NUMBER:
        return read_number(reading, setting, node, field);
    case SETTING_FLAG:
        return read_flag(reading, setting, node, field);
    case SETTING_TOKENS:
        return read_mapping(reading, setting->name, node, read_token, (void *)setting);
    case SETTING_PATHS:
    case SETTING_TEXTS:
        return read_list(reading, setting, node, field);
    case SETTING_PROPERTIES:
        return read_mapping(reading, setting->name, node, read_property, *(GHashTable **)field);
    case SETTING_CREDENTIALS:
        return read_mapping(reading, setting->name, node, read_credential, (void *)setting);
    default:
        return read_text(reading, setting, node, field);
    }
}

/* Offers each setting and each group of settings, by its whole name and, for one that is misplaced, by its last part.
 */
static bool refuse_unknown(const SettingsReading *reading, const char *name, const yaml_node_t *key)
{
    g_autoptr(Arena) arena = arena_new();
    Nearest whole = {.wanted = name};
    Nearest last = {.wanted = scalar(key)};
    for (const Setting *setting = settings_table; setting->name; setting++) {
        for (const char *part = setting->name; *part; part += *part == '.') {
            const char *start = part;
            part += strcspn(part, ".");
            const char *known = arena_strndup(arena, setting->name, (size_t)(part - setting->name));
            nearest_offer(&whole, known, known);
            nearest_offer(&last, known + (start - setting->name), known);
        }
    }
    const char *best = last.best && (!whole.best || last.distance < whole.distance) ? last.best : whole.best;
    return best ? fail(reading, key, "%s is not a setting; did you mean %s?", name, best)
                : fail(reading, key, "%s is not a setting", name);
}

static bool read_setting(const SettingsReading *reading, const char *name, const yaml_node_t *key,
                         const yaml_node_t *value, G_GNUC_UNUSED void *data)
{
    for (const Setting *setting = settings_table; setting->name; setting++) {
        if (g_str_equal(setting->name, name))
            return is_null(value) || read_value(reading, setting, value);
        if (g_str_has_prefix(setting->name, name) && setting->name[strlen(name)] == '.')
            return read_mapping(reading, name, value, read_setting, NULL);
    }
    return refuse_unknown(reading, name, key);
}

static char *read_file(const char *path, GError **error)
{
    g_autoptr(FILE) file = fopen(path, "rbe");
    g_autofree char *text = g_malloc(LARGEST_FILE);
    size_t size = file ? fread(text, 1, LARGEST_FILE, file) : 0;
    if (!file || ferror(file) || size == LARGEST_FILE) {
        error_set(error, ERROR_USAGE, "Cannot read the settings file %s: %s", path,
                  g_strerror(size == LARGEST_FILE ? EFBIG : errno));
        return NULL;
    }
    long line = text_line_not_utf8(text, size);
    if (line == 0)
        return g_strndup(text, size);
    error_set(error, ERROR_USAGE, "%s:%ld: The settings file is not text in UTF-8; save it as that", path, line);
    return NULL;
}

/* YAML takes neither the tabs that editors indent with nor the no-break spaces that come with text from a web page. */
static char *with_plain_spaces(const char *text)
{
    GString *plain = g_string_new(NULL);
    bool in_indent = true;
    for (const char *at = text; *at; at++) {
        bool is_no_break = g_str_has_prefix(at, NO_BREAK_SPACE);
        if (in_indent && *at == '\t')
            g_string_append(plain, "        ");
        else if (is_no_break && (in_indent || strchr(":-, ", plain->str[plain->len - 1]) || strchr("\r\n ", at[2])))
            g_string_append_c(plain, ' ');
        else
            g_string_append_len(plain, at, is_no_break ? 2 : 1);
        at += is_no_break;
        in_indent = *at == '\n' || *at == '\r' || (in_indent && plain->str[plain->len - 1] == ' ');
    }
    return g_string_free(plain, false);
}

static bool load_document(yaml_parser_t *parser, yaml_document_t *document, const char *path, GError **error)
{
    if (yaml_parser_load(parser, document))
        return true;
    g_autofree char *context =
        parser->context ? g_strdup_printf(" (%s from line %zu)", parser->context, parser->context_mark.line + 1) : NULL;
    return error_set(error, ERROR_USAGE, "%s:%zu: The YAML is not well formed: %s%s", path,
                     parser->problem_mark.line + 1, parser->problem, context ? context : "");
}

bool settings_file_read(Settings *settings, GError **error)
{
    g_autofree char *written = read_file(settings->path, error);
    if (!written)
        return false;
    g_autofree char *text = with_plain_spaces(written + (g_str_has_prefix(written, UTF8_MARK) ? strlen(UTF8_MARK) : 0));
    g_auto(yaml_parser_t) parser;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    g_auto(yaml_document_t) document = {0};
    g_auto(yaml_document_t) next = {0};
    if (!load_document(&parser, &document, settings->path, error) ||
        !load_document(&parser, &next, settings->path, error))
        return false;

    g_autofree char *absolute = g_canonicalize_filename(settings->path, NULL);
    g_autofree char *folder = g_path_get_dirname(absolute);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    SettingsReading reading = {settings, folder, &document, seen, error};
    const yaml_node_t *extra = yaml_document_get_root_node(&next);
    if (extra && !is_null(extra))
        return fail(&reading, extra, "A second YAML document starts here; remove the --- before it");
    const yaml_node_t *root = yaml_document_get_root_node(&document);
    return !root || read_mapping(&reading, NULL, root, read_setting, NULL);
}
