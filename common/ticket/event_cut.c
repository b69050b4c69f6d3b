#include "ticket/event_cut.h"

#include "base/json.h"

/* The event's lists in the order in which they are cut, each with the number of entries that it keeps. */
static const struct {
    const char *name;
    size_t kept;
} LISTS[] = {{"records", 0}, {"files_erased", 0}, {"problems", 1}};

static size_t size_of(const json_t *value)
{
    return json_dumpb(value, NULL, 0, JSON_COMPACT | JSON_ENCODE_ANY);
}

static bool halve_lists(json_t *event)
{
    size_t size = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(LISTS); i++)
        size += size_of(json_object_get(event, LISTS[i].name));
    size_t removed = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(LISTS); i++) {
        json_t *list = json_object_get(event, LISTS[i].name);
        for (size_t count = json_array_size(list); count > LISTS[i].kept && removed < size / 2; count--) {
            removed += size_of(json_array_get(list, count - 1));
            json_array_remove(list, count - 1);
        }
    }
    return removed > 0;
}

static bool drop_context(json_t *event, const json_t *whole)
{
    const json_t *context = json_object_get(event, "context");
    if (json_is_object(context) && json_object_size(context) == 0)
        return false;
    g_autoptr(json_t) fresh = json_deep_copy(whole);
    json_object_update(event, fresh);
    json_object_set_new(event, "context", json_object());
    return true;
}

char *event_cut(const char *text, int cuts)
{
    g_autoptr(json_t) whole = json_loads(text, 0, NULL);
    g_autoptr(json_t) event = json_deep_copy(whole);
    if (!event)
        return NULL;
    for (int cut = 0; cut < cuts; cut++)
        if (!halve_lists(event) && !drop_context(event, whole) &&
            json_array_remove(json_object_get(event, "problems"), 0) != 0)
            return NULL;
    json_object_set_new(event, "truncated", json_true());
    return json_to_line(event);
}
