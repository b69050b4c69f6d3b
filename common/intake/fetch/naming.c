#include "intake/fetch/naming.h"

#include "intake/fetch/address.h"
#include "intake/file_name.h"

#include <string.h>

enum {
    MOST_FOLDERS = 8
};

/* The last segment of the path, or else the host. A query or a password never becomes part of a name. */
static char *name_from_url(const char *url)
{
    g_autofree char *path = g_strndup(url, url_is_local(url) ? strlen(url) : strcspn(url, "?#"));
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/'; length--)
        path[length - 1] = '\0';
    const char *slash = strrchr(path, '/');
    const char *segment = slash && slash[1] ? slash + 1 : path;
    bool is_host = !url_is_local(url) && (!slash || (slash > path && slash[-1] == '/'));
    if (is_host && strrchr(segment, '@'))
        segment = strrchr(segment, '@') + 1;
    g_autofree char *name =
        g_strndup(segment, url_is_local(url) ? strlen(segment) : strcspn(segment, is_host ? ":" : ";"));
    g_autofree char *decoded = g_uri_unescape_string(name, "/");
    return file_name_decode(decoded ? decoded : name, "WINDOWS-1252");
}

char *file_request_name(const FileRequest *request)
{
    return request->name ? file_name_decode(request->name, "WINDOWS-1252") : name_from_url(request->url);
}

/* The name with the last `depth` folders of the URL in front of it. The host counts as one. */
static char *name_with_folders(const FileRequest *request, size_t depth)
{
    g_autoptr(Address) address = url_is_local(request->url) ? NULL : address_parse(request->url);
    g_autofree char *whole =
        address ? address_describe(address) : g_strdup(url_is_local(request->url) ? request->url : "");
    const char *top = strstr(whole, "://") ? strstr(whole, "://") + strlen("://") : whole;
    const char *end = top + strlen(top) - g_str_has_suffix(top, "/");
    while (end > top && end[-1] != '/')
        end--;
    const char *start = end;
    for (; depth > 0 && start > top; depth--)
        for (start--; start > top && start[-1] != '/';)
            start--;
    g_autofree char *written = g_strndup(start, (size_t)(end - start));
    g_autofree char *unescaped = g_uri_unescape_string(written, "/");
    g_autofree char *folders = file_name_decode(unescaped ? unescaped : written, "WINDOWS-1252");
    g_autofree char *name = file_request_name(request);
    return g_strconcat(folders, name, NULL);
}

/* Counts a text, and says how often it has been counted. */
static guint tally(GHashTable *counts, const char *text, guint more)
{
    guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, text)) + more;
    g_hash_table_insert(counts, (char *)text, GUINT_TO_POINTER(count));
    return count;
}

void file_requests_label(FileRequest *requests, size_t count, Spool *spool)
{
    g_autofree bool *settled = g_new0(bool, count);
    size_t open = count > 1 ? count : 0;
    for (size_t depth = 0; depth <= MOST_FOLDERS && open > 0; depth++) {
        g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
        g_autoptr(GHashTable) counts = g_hash_table_new(g_str_hash, g_str_equal);
        for (size_t i = 0; i < count; i++) {
            g_ptr_array_add(names, settled[i]   ? g_strdup("")
                                   : depth == 0 ? file_request_name(&requests[i])
                                                : name_with_folders(&requests[i], depth));
            tally(counts, names->pdata[i], 1);
        }
        for (size_t i = 0; i < count; i++) {
            if (settled[i] || tally(counts, names->pdata[i], 0) > 1)
                continue;
            requests[i].label = depth > 0 ? spool_keep_text(spool, names->pdata[i]) : NULL;
            settled[i] = true;
            open--;
        }
    }
    for (size_t i = 0; i < count && open > 0; i++) {
        if (settled[i])
            continue;
        g_autofree char *name = file_request_name(&requests[i]);
        g_autofree char *numbered = g_strdup_printf("%s (file %zu)", name, i + 1);
        requests[i].label = spool_keep_text(spool, numbered);
    }
}

void inputs_label(GPtrArray *inputs, const GPtrArray *sources, Spool *spool)
{
    g_autoptr(GHashTable) counts = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < inputs->len; i++)
        tally(counts, ((const Input *)inputs->pdata[i])->path, 1);
    for (guint i = 0; i < inputs->len; i++) {
        const Input *input = inputs->pdata[i];
        const FileRequest *source = sources->pdata[i];
        if (tally(counts, input->path, 0) == 1 && (input->origin || !source->label))
            continue;
        g_autofree char *outer = source->label ? g_strdup(source->label) : file_request_name(source);
        g_autofree char *name = g_strconcat(outer, input->origin ? "/" : NULL, input->path, NULL);
        inputs->pdata[i] = (Input *)spool_relabel(spool, input, name);
    }
}
