#include "intake/fetch/incoming_file.h"

#include <stdlib.h>
#include <string.h>

bool incoming_file_allows_size(IncomingFile *incoming, const char *name, gint64 size, gint64 unwritten)
{
    const Limits *limits = incoming->fetcher->limits;
    Place place = {.file = name};
    if (!LIMIT_ALLOWS(limits, file_bytes, size, "The file's size", place, incoming->problems) ||
        !LIMIT_ALLOWS(limits, unpacked_bytes, spool_size(incoming->fetcher->spool) + unwritten,
                      "The size of the ticket's files when unpacked", place, incoming->problems))
        incoming->given_up = true;
    return !incoming->given_up;
}

static bool allows_members(IncomingFile *incoming, gint64 members)
{
    if (!LIMIT_ALLOWS(incoming->fetcher->limits, members, members, "The number of the ticket's files",
                      (Place){.file = incoming->name}, incoming->problems))
        incoming->given_up = true;
    return !incoming->given_up;
}

bool incoming_file_allows_entry(IncomingFile *incoming)
{
    return allows_members(incoming, (gint64)incoming->inputs->len + 1);
}

/* A zip from macOS has several such entries for each file, but they cannot be without number. */
bool incoming_file_allows_skipping(IncomingFile *incoming)
{
    return allows_members(incoming, ++incoming->skipped / 8);
}

bool incoming_file_copy(IncomingFile *incoming, const char *name, const char *origin, IncomingFileSource read,
                        void *source, const Input **input, GError **error)
{
    Spool *spool = incoming->fetcher->spool;
    char buffer[64 * 1024];
    *input = NULL;
    for (gint64 size = 0;;) {
        gssize count = read(source, buffer, sizeof buffer);
        if (count == 0) {
            *input = spool_finish(spool, name, origin);
            return true;
        }
        size += count;
        if (count < 0 || !incoming_file_allows_size(incoming, name, size, count)) {
            spool_discard(spool);
            return true;
        }
        if (!deadline_check(incoming->fetcher->deadline, error) || !spool_write(spool, buffer, (size_t)count, error)) {
            spool_discard(spool);
            return false;
        }
    }
}

static int compare_names(const void *left, const void *right)
{
    return strcmp((*(const Input *const *)left)->name, (*(const Input *const *)right)->name);
}

void incoming_file_sort(IncomingFile *incoming, guint first)
{
    GPtrArray *inputs = incoming->inputs;
    if (inputs->len <= first)
        return;
    qsort(inputs->pdata + first, inputs->len - first, sizeof(gpointer), compare_names);
    guint kept = first + 1;
    for (guint i = kept; i < inputs->len; i++) {
        const Input *previous = inputs->pdata[kept - 1];
        const Input *input = inputs->pdata[i];
        if (!g_str_equal(previous->name, input->name)) {
            inputs->pdata[kept++] = inputs->pdata[i];
        } else if (!g_str_equal(previous->sha256.hex, input->sha256.hex)) {
            problems_error(incoming->problems, PROBLEM_MALFORMED_FILE, (Place){.file = incoming->name},
                           "Two different files in it have the name \"%s\"", input->name);
            problems_hint(incoming->problems, "Keep one of them, or rename one.");
        }
    }
    g_ptr_array_set_size(inputs, (gint)kept);
}

char *file_name_decode(const char *bytes, const char *legacy_encoding)
{
    if (g_str_is_ascii(bytes))
        return g_strdup(bytes);
    g_autofree char *converted =
        g_utf8_validate(bytes, -1, NULL) ? NULL : g_convert(bytes, -1, "UTF-8", legacy_encoding, NULL, NULL, NULL);
    g_autofree char *valid = g_utf8_make_valid(converted ? converted : bytes, -1);
    return g_utf8_normalize(valid, -1, G_NORMALIZE_NFC);
}

static bool is_junk(const char *name, size_t length)
{
    static const char *const names[] = {"__MACOSX",   ".DS_Store",   ".AppleDouble", ".Spotlight-V100",
                                        ".Trashes",   ".fseventsd",  ".localized",   "Icon\r",
                                        "Thumbs.db",  "ehthumbs.db", "desktop.ini",  "$RECYCLE.BIN",
                                        ".directory", ".git",        ".svn",         ".gitkeep"};
    static const char *const prefixes[] = {"._", "~$", ".~lock."};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (length == strlen(names[i]) && g_ascii_strncasecmp(name, names[i], length) == 0)
            return true;
    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

bool file_name_is_junk(const char *path)
{
    while (*path) {
        size_t length = strcspn(path, "/");
        if (is_junk(path, length))
            return true;
        path += length + (path[length] == '/');
    }
    return false;
}
