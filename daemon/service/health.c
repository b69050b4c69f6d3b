#include "service/health.h"

#include "base/log.h"
#include "service/systemd/journal.h"

static const struct {
    const char *name;
    const char *label;
    bool is_folder;
} DEPENDENCIES[DEPENDENCY_COUNT] = {
    [DEPENDENCY_POSTGRESQL] = {"PostgreSQL", "postgresql"},
    [DEPENDENCY_KAFKA] = {"Kafka", "kafka"},
    [DEPENDENCY_STORE] = {"the store", "store", true},
    [DEPENDENCY_FETCH_ROOT] = {"a fetch root", "fetch_root", true},
};

typedef enum {
    CONDITION_UNKNOWN,
    CONDITION_UP,
    CONDITION_DOWN,
} Condition;

struct Health {
    GMutex mutex;
    Metrics *metrics;
    Condition conditions[DEPENDENCY_COUNT];
    GHashTable *troubles[DEPENDENCY_COUNT]; /* by witness */
};

Health *health_new(Metrics *metrics)
{
    Health *health = g_new0(Health, 1);
    g_mutex_init(&health->mutex);
    health->metrics = metrics;
    for (int i = 0; i < DEPENDENCY_COUNT; i++) {
        health->troubles[i] = g_hash_table_new_full(NULL, NULL, NULL, g_free);
        health->conditions[i] = DEPENDENCIES[i].is_folder ? CONDITION_UP : CONDITION_UNKNOWN;
        metrics_set(metrics, METRIC_DEPENDENCY_UP, LABELS(DEPENDENCIES[i].label), DEPENDENCIES[i].is_folder);
    }
    return health;
}

void health_free(Health *health)
{
    if (!health)
        return;
    for (int i = 0; i < DEPENDENCY_COUNT; i++)
        g_hash_table_unref(health->troubles[i]);
    g_mutex_clear(&health->mutex);
    g_free(health);
}

void health_report(Health *health, Dependency dependency, const void *witness, const char *trouble)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&health->mutex);
    GHashTable *troubles = health->troubles[dependency];
    if (trouble)
        g_hash_table_insert(troubles, (void *)witness, g_strdup(trouble));
    else
        g_hash_table_remove(troubles, witness);

    Condition before = health->conditions[dependency];
    Condition now = g_hash_table_size(troubles) > 0 ? CONDITION_DOWN : CONDITION_UP;
    if (now == before)
        return;
    health->conditions[dependency] = now;

    const char *name = DEPENDENCIES[dependency].name;
    const char *label = DEPENDENCIES[dependency].label;
    metrics_set(health->metrics, METRIC_DEPENDENCY_UP, LABELS(label), now == CONDITION_UP);
    if (now == CONDITION_DOWN)
        log_write(LOG_LEVEL_WARNING, LOG_FIELDS({"MESSAGE_ID", MESSAGE_DEPENDENCY_DOWN}, {"DEPENDENCY", label}),
                  "Waiting for %s: %s", name, trouble);
    else if (before == CONDITION_DOWN)
        log_write(LOG_LEVEL_NOTICE, LOG_FIELDS({"MESSAGE_ID", MESSAGE_DEPENDENCY_UP}, {"DEPENDENCY", label}),
                  "%c%s is back", g_ascii_toupper(name[0]), name + 1);
    else
        log_write(LOG_LEVEL_INFO, LOG_FIELDS({"MESSAGE_ID", MESSAGE_DEPENDENCY_UP}, {"DEPENDENCY", label}),
                  "Connected to %s", name);
}

static const char *any_trouble(GHashTable *troubles)
{
    GHashTableIter each;
    void *trouble = NULL;
    g_hash_table_iter_init(&each, troubles);
    return g_hash_table_iter_next(&each, NULL, &trouble) ? trouble : "connecting";
}

char *health_missing(Health *health)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&health->mutex);
    GString *text = g_string_new(NULL);
    for (int i = 0; i < DEPENDENCY_COUNT; i++)
        if (health->conditions[i] != CONDITION_UP)
            g_string_append_printf(text, "%s %s: %s", text->len > 0 ? "; and for" : "Waiting for", DEPENDENCIES[i].name,
                                   any_trouble(health->troubles[i]));
    return g_string_free(text, text->len == 0);
}
