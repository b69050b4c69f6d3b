#include "catalogue/history/diff.h"

#include <string.h>

typedef struct {
    json_t *changes;
    GString *path;
} Diff;

static void compare(Diff *diff, json_t *before, json_t *after);

/* A copy without ids and without what is blank. */
static json_t *essence(json_t *value)
{
    if (json_is_array(value)) {
        json_t *copy = json_array();
        for (size_t i = 0; i < json_array_size(value); i++)
            json_array_append_new(copy, essence(json_array_get(value, i)));
        return copy;
    }
    if (!json_is_object(value))
        return value ? json_incref(value) : json_null();
    json_t *copy = json_object();
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach (value, key, member)
        if (!json_is_blank(member) && !(g_str_equal(key, "id") && json_is_integer(member)))
            json_object_set_new(copy, key, essence(member));
    return copy;
}

static void add_change(Diff *diff, json_t *before, json_t *after)
{
    json_array_append_new(
        diff->changes, json_pack("{sssoso}", "path", diff->path->str, "from", essence(before), "to", essence(after)));
}

static void compare_member(Diff *diff, const char *key, json_t *before, json_t *after)
{
    size_t length = diff->path->len;
    g_string_append_printf(diff->path, "%s%s", length > 0 ? "." : "", key);
    compare(diff, json_object_get(before, key), json_object_get(after, key));
    g_string_truncate(diff->path, length);
}

static void compare_objects(Diff *diff, json_t *before, json_t *after)
{
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach (after, key, member)
        compare_member(diff, key, before, after);
    json_object_foreach (before, key, member)
        if (!json_object_get(after, key))
            compare_member(diff, key, before, after);
}

static json_int_t id_of(const json_t *part)
{
    return json_integer_value(json_object_get(part, "id"));
}

static void compare_part(Diff *diff, size_t index, json_t *before, json_t *after)
{
    const json_t *part = after ? after : before;
    const json_t *languages = json_object_get(part, "language_tags");
    const char *medium = json_get_text(part, "medium");
    size_t length = diff->path->len;
    g_string_append_c(diff->path, '[');
    for (size_t i = 0; i < json_array_size(languages); i++)
        g_string_append_printf(diff->path, "%s%s", i > 0 ? "+" : "", json_string_value(json_array_get(languages, i)));
    if (json_get_text(part, "version"))
        g_string_append_printf(diff->path, " in %s", json_get_text(part, "version"));
    if (medium)
        g_string_append(diff->path, strchr(medium, ':') + 1);
    else if (!languages)
        g_string_append_printf(diff->path, "%zu", index + 1);
    g_string_append_c(diff->path, ']');
    compare(diff, before, after);
    g_string_truncate(diff->path, length);
}

static void compare_parts(Diff *diff, json_t *before, json_t *after)
{
    g_autoptr(GHashTable) unpaired = g_hash_table_new(NULL, NULL);
    size_t index = 0;
    json_t *part = NULL;
    json_array_foreach (before, index, part)
        g_hash_table_insert(unpaired, GSIZE_TO_POINTER(id_of(part)), part);
    json_array_foreach (after, index, part) {
        compare_part(diff, index, g_hash_table_lookup(unpaired, GSIZE_TO_POINTER(id_of(part))), part);
        g_hash_table_remove(unpaired, GSIZE_TO_POINTER(id_of(part)));
    }
    json_array_foreach (before, index, part)
        if (g_hash_table_contains(unpaired, GSIZE_TO_POINTER(id_of(part))))
            compare_part(diff, index, part, NULL);
}

/* Authors and files have no ids. While there are as many as before, they are compared in order. */
static bool compare_in_order(Diff *diff, json_t *before, json_t *after)
{
    if (json_array_size(before) != json_array_size(after) || !json_is_object(json_array_get(after, 0)))
        return false;
    for (size_t i = 0; i < json_array_size(after); i++)
        compare_part(diff, i, json_array_get(before, i), json_array_get(after, i));
    return true;
}

static void compare(Diff *diff, json_t *before, json_t *after)
{
    if (json_equal(before, after))
        return;
    if (json_is_object(before) && json_is_object(after))
        compare_objects(diff, before, after);
    else if (id_of(json_array_get(before, 0)) != 0 || id_of(json_array_get(after, 0)) != 0)
        compare_parts(diff, before, after);
    else if (!compare_in_order(diff, before, after))
        add_change(diff, before, after);
}

void diff_views(json_t *changes, const char *path, json_t *before, json_t *after)
{
    g_autoptr(GString) growing = g_string_new(path);
    compare(&(Diff){changes, growing}, before, after);
}
