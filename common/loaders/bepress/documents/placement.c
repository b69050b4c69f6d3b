#include "loaders/bepress/documents/placement.h"

#include <string.h>

enum {
    LONGEST_NUMBER = 12
};

gint64 leading_number(const char *text)
{
    size_t digits = text ? strspn(text, "0123456789") : 0;
    return digits > 0 && digits <= LONGEST_NUMBER ? g_ascii_strtoll(text, NULL, 10) : 0;
}

static bool is_volume(const char *segment)
{
    return g_ascii_strncasecmp(segment, "vol", 3) == 0 && g_ascii_isdigit(segment[3]);
}

static bool is_issue(const char *segment)
{
    return g_ascii_strncasecmp(segment, "iss", 3) == 0 && segment[3] != '\0';
}

static bool is_year(const char *segment)
{
    return strlen(segment) == 4 && strspn(segment, "0123456789") == 4 && (*segment == '1' || *segment == '2');
}

/* The index of the volume among the segments before the label, from `first` on; or -1. "volIV" counts before an issue.
 */
static int find_volume(char **segments, int first)
{
    for (int i = first; segments[i] && segments[i + 1]; i++)
        if (is_volume(segments[i]) ||
            (g_str_has_prefix(segments[i], "vol") && segments[i][3] && is_issue(segments[i + 1]) && segments[i + 2]))
            return i;
    return -1;
}

const char *path_tidy(Arena *arena, const char *path)
{
    if (!path)
        return NULL;
    char *tidy = arena_alloc(arena, strlen(path) + 1);
    char *out = tidy;
    for (const char *at = path; *at; at++)
        if (*at != '/' || (out > tidy && at[1] != '/' && at[1] != '\0'))
            *out++ = *at;
    return out > tidy ? tidy : NULL;
}

static bool ends_with_segments(const char *path, const char *end)
{
    return g_str_has_suffix(path, end) && (strlen(path) == strlen(end) || path[strlen(path) - strlen(end) - 1] == '/');
}

const char *path_from_folder(Arena *arena, const char *folder, const char *archive, const char *cover_path)
{
    folder = path_tidy(arena, folder);
    cover_path = path_tidy(arena, cover_path);
    if (cover_path && strchr(cover_path, '/') &&
        (!folder || ends_with_segments(folder, cover_path) || ends_with_segments(cover_path, folder)))
        return cover_path;
    if (!folder)
        return NULL;

    g_auto(GStrv) segments = g_strsplit(folder, "/", -1);
    int volume = find_volume(segments, 0);
    if (volume > 0)
        return arena_take(arena, g_strjoinv("/", segments + volume - 1));
    if (!archive || (volume < 0 && segments[1] && !is_year(segments[0])))
        return folder;
    g_autofree char *name = g_path_get_basename(archive);
    return path_tidy(arena, arena_printf(arena, "%.*s/%s", (int)strcspn(name, "."), name, folder));
}

static void place_in_journal(Arena *arena, char **volume, Placement *placement)
{
    placement->volume = arena_strdup(arena, volume[0] + strlen("vol"));
    placement->parent_path = arena_printf(arena, "%s/vol%s", placement->publication, placement->volume);
    if (is_issue(volume[1]) && volume[2]) {
        placement->issue = arena_strdup(arena, volume[1] + strlen("iss"));
        placement->parent_path = arena_printf(arena, "%s/iss%s", placement->parent_path, placement->issue);
    }
}

/* A year alone would be the path of a document, where documents lie directly in their publication. */
static const char *year_path(Arena *arena, const Placement *placement, const char *prefix)
{
    if (placement->year == 0)
        return arena_printf(arena, "%s/undated", placement->publication);
    return arena_printf(arena, "%s/%s%" G_GINT64_FORMAT, placement->publication, prefix, placement->year);
}

static gint64 year_in_path(char **segments)
{
    for (size_t i = 1; segments[i] && segments[i + 1]; i++)
        if (is_year(segments[i]))
            return leading_number(segments[i]);
    return 0;
}

bool placement_read(Arena *arena, const char *path, const char *date, Structure structure, Placement *placement)
{
    g_auto(GStrv) segments = g_strsplit(path, "/", -1);
    int volume = find_volume(segments, 1);
    bool nested = g_strv_length(segments) > 2;
    if (structure == STRUCTURE_BY_PATH)
        structure = volume > 0 ? STRUCTURE_JOURNAL : nested ? STRUCTURE_EVENT : STRUCTURE_SERIES;
    *placement = (Placement){structure, arena_strdup(arena, path), arena_strdup(arena, segments[0])};

    if (structure == STRUCTURE_JOURNAL) {
        if (volume < 0)
            return false;
        place_in_journal(arena, segments + volume, placement);
    } else if (structure == STRUCTURE_EVENT) {
        gint64 year = year_in_path(segments);
        placement->year = year ? year : leading_number(date);
        placement->parent_path = year_path(arena, placement, nested ? "" : "year");
    } else {
        placement->year = leading_number(date);
        placement->volume = placement->year ? arena_printf(arena, "%" G_GINT64_FORMAT, placement->year) : NULL;
        placement->parent_path = year_path(arena, placement, "vol");
    }
    return true;
}
