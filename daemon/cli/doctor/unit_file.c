#include "cli/doctor/unit_file.h"

#include <stdbool.h>
#include <string.h>

#define UNIT_PATH                                                                                                 \
    "/etc/systemd/system:/run/systemd/system:/usr/local/lib/systemd/system:/lib/systemd/system:/usr/lib/systemd/" \
    "system"

static void assign(GHashTable *unit, const char *name, const char *value)
{
    GPtrArray *words = g_hash_table_lookup(unit, name);
    if (!words || !*value) {
        words = g_ptr_array_new_with_free_func(g_free);
        g_hash_table_insert(unit, g_strdup(name), words);
    }
    g_auto(GStrv) given = NULL;
    if (g_shell_parse_argv(value, NULL, &given, NULL))
        for (char **word = given; *word; word++)
            g_ptr_array_add(words, g_strdup(*word));
}

static gboolean read_file(G_GNUC_UNUSED void *name, void *path, void *unit)
{
    g_autofree char *contents = NULL;
    g_file_get_contents(path, &contents, NULL, NULL);
    g_autoptr(GString) text = g_string_new(contents);
    g_string_replace(text, "\\\n", " ", 0);
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);
    for (char **line = lines; *line; line++) {
        g_auto(GStrv) sides = g_strsplit(*line, "=", 2);
        if (sides[0] && sides[1])
            assign(unit, g_strstrip(sides[0]), g_strstrip(sides[1]));
    }
    return false;
}

/* Of two files with one name, that in the earlier folder counts. */
static void offer(GTree *files, const char *name, const char *path)
{
    if (!g_tree_lookup(files, name) && g_file_test(path, G_FILE_TEST_IS_REGULAR))
        g_tree_insert(files, g_strdup(name), g_strdup(path));
}

static int compare_names(const void *a, const void *b, G_GNUC_UNUSED void *data)
{
    return strcmp(a, b);
}

GHashTable *unit_file_read(const char *name)
{
    const char *given = g_getenv("SYSTEMD_UNIT_PATH");
    g_autofree char *search =
        g_strconcat(given ? given : "", !given || g_str_has_suffix(given, ":") ? UNIT_PATH : "", NULL);
    g_auto(GStrv) folders = g_strsplit(search, ":", -1);
    /* In the order in which they apply: the unit itself, with no name, comes first. */
    g_autoptr(GTree) files = g_tree_new_full(compare_names, NULL, g_free, g_free);
    for (char **folder = folders; *folder; folder++) {
        g_autofree char *path = g_build_filename(*folder, name, NULL);
        offer(files, "", path);
        g_autofree char *drop_ins = g_strconcat(path, ".d", NULL);
        g_autoptr(GDir) entries = g_dir_open(drop_ins, 0, NULL);
        for (const char *entry = NULL; entries && (entry = g_dir_read_name(entries));) {
            g_autofree char *drop_in = g_build_filename(drop_ins, entry, NULL);
            if (g_str_has_suffix(entry, ".conf"))
                offer(files, entry, drop_in);
        }
    }
    if (!g_tree_lookup(files, ""))
        return NULL;
    GHashTable *unit = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
    g_tree_foreach(files, read_file, unit);
    return unit;
}
