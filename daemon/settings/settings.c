#include "settings/settings.h"

#include "base/log.h"
#include "settings/file.h"
#include "settings/table.h"

#include <errno.h>
#include <unistd.h>

#define DEFAULT_PATH "/etc/accession/accession.yaml"

static void credential_free(void *data)
{
    FetchCredential *credential = data;
    g_free(credential->scheme);
    g_free(credential->host);
    g_free(credential->user);
    g_free(credential->password);
    g_free(credential->token);
    g_free(credential->ssh_key);
    g_free(credential);
}

Settings *settings_default(void)
{
    Settings *settings = g_atomic_rc_box_new0(Settings);
    for (const Setting *setting = settings_table; setting->name; setting++) {
        void *field = setting_field(setting, settings);
        if (setting->type == SETTING_NUMBER)
            *(gint64 *)field = setting->number;
        else if (setting->type == SETTING_PATHS || setting->type == SETTING_TEXTS)
            *(char ***)field = g_new0(char *, 1);
        else if (setting->text)
            *(char **)field = g_strdup(setting->text);
    }
    settings->kafka.properties = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    settings->api.tokens = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    settings->pipeline.fetch.credentials = g_ptr_array_new_with_free_func(credential_free);
    return settings;
}

static void settings_clear(void *data)
{
    Settings *settings = data;
    for (const Setting *setting = settings_table; setting->name; setting++) {
        void *field = setting_field(setting, settings);
        if (setting->type == SETTING_PATHS || setting->type == SETTING_TEXTS)
            g_strfreev(*(char ***)field);
        else if (setting->text)
            g_free(*(char **)field);
    }
    g_hash_table_unref(settings->kafka.properties);
    g_hash_table_unref(settings->api.tokens);
    g_ptr_array_unref(settings->pipeline.fetch.credentials);
    g_free(settings->path);
}

Settings *settings_ref(Settings *settings)
{
    return g_atomic_rc_box_acquire(settings);
}

void settings_unref(Settings *settings)
{
    if (settings)
        g_atomic_rc_box_release_full(settings, settings_clear);
}

static bool names_topic_once(const KafkaSettings *kafka, const char *topic)
{
    const char *const all[] = {kafka->tickets_topic, kafka->results_topic, kafka->errors_topic, kafka->progress_topic,
                               kafka->changes_topic};
    int count = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        count += g_str_equal(all[i], topic);
    return count == 1 || !*topic;
}

/* The daemon would take its own messages for tickets, and others would take progress or changes for events. */
static bool check_topics_differ(const Settings *settings, GError **error)
{
    const KafkaSettings *kafka = &settings->kafka;
    const char *shared = !names_topic_once(kafka, kafka->progress_topic)  ? "progress"
                         : !names_topic_once(kafka, kafka->changes_topic) ? "changes"
                                                                          : NULL;
    if (shared)
        return error_set(error, ERROR_USAGE, "%s: kafka.topics.%s must differ from the other topics", settings->path,
                         shared);
    return names_topic_once(kafka, kafka->tickets_topic) ||
           error_set(error, ERROR_USAGE, "%s: kafka.topics.tickets must differ from the topics for events",
                     settings->path);
}

static bool check_tokens_count(const Settings *settings, const char *advice, GError **error)
{
    return !settings->api.open || g_hash_table_size(settings->api.tokens) == 0 ||
           error_set(error, ERROR_USAGE, "%s: api.tokens would keep nobody out while api.open is true. %s",
                     settings->path, advice);
}

Settings *settings_load(const char *path, GError **error)
{
    g_autoptr(Settings) settings = settings_default();
    if (!path)
        path = g_getenv("ACCESSION_CONFIG");
    if (!path || !*path) {
        if (access(DEFAULT_PATH, F_OK) < 0 && errno == ENOENT)
            return g_steal_pointer(&settings);
        path = DEFAULT_PATH;
    }
    settings->path = g_strdup(path);
    if (!settings_file_read(settings, error) || !check_topics_differ(settings, error) ||
        !check_tokens_count(settings, "Take one of the two out", error))
        return NULL;
    settings->pipeline.queues_changes = *settings->kafka.changes_topic != '\0';
    return g_steal_pointer(&settings);
}

static bool same_properties(GHashTable *left, GHashTable *right)
{
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, left);
    for (void *name, *value; g_hash_table_iter_next(&iterator, &name, &value);)
        if (g_strcmp0(value, g_hash_table_lookup(right, name)) != 0)
            return false;
    return g_hash_table_size(left) == g_hash_table_size(right);
}

/* Puts the value at `kept` into `field`, and says whether that changed it. */
static bool restore(const Setting *setting, void *field, const void *kept)
{
    bool differs;
    if (setting->type == SETTING_NUMBER) {
        differs = *(gint64 *)field != *(const gint64 *)kept;
        *(gint64 *)field = *(const gint64 *)kept;
    } else if (setting->type == SETTING_FLAG) {
        differs = *(bool *)field != *(const bool *)kept;
        *(bool *)field = *(const bool *)kept;
    } else if (setting->type == SETTING_PROPERTIES) {
        g_autoptr(GHashTable) read = *(GHashTable **)field;
        *(GHashTable **)field = g_hash_table_ref(*(GHashTable *const *)kept);
        differs = !same_properties(read, *(GHashTable **)field);
    } else {
        g_autofree char *read = *(char **)field;
        *(char **)field = g_strdup(*(char *const *)kept);
        differs = !g_str_equal(read, *(char **)field);
    }
    return differs;
}

Settings *settings_reload(const Settings *current, GPtrArray *ignored, GError **error)
{
    g_autoptr(Settings) settings = settings_load(current->path, error);
    if (!settings)
        return NULL;
    for (const Setting *setting = settings_table; setting->name; setting++)
        if (!setting->reloadable && restore(setting, setting_field(setting, settings), setting_field(setting, current)))
            g_ptr_array_add(ignored, (gpointer)setting->name);
    settings->pipeline.queues_changes = current->pipeline.queues_changes;
    return check_tokens_count(settings, "Restart the daemon to turn api.open off", error) ? g_steal_pointer(&settings)
                                                                                          : NULL;
}

bool settings_check_api(const Settings *settings, GError **error)
{
    const ApiSettings *api = &settings->api;
    return !*api->listen || api->open || g_hash_table_size(api->tokens) > 0 ||
           error_set(error, ERROR_USAGE,
                     "%s: api.listen is set, and api.tokens has no token. Add one; or set api.open to true if a proxy "
                     "in front signs people in",
                     settings->path);
}

void settings_apply_log_level(const Settings *settings)
{
    log_set_debug(g_str_equal(settings->log_level, "debug"));
}
