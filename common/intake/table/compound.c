#include "intake/table/compound.h"

#include <gsf/gsf.h>

static void say_nothing(G_GNUC_UNUSED const char *domain, G_GNUC_UNUSED GLogLevelFlags level,
                        G_GNUC_UNUSED const char *message, G_GNUC_UNUSED void *data)
{
}

/* It would describe a damaged file on stderr, in its own terms. */
static void *start_library(G_GNUC_UNUSED void *nothing)
{
    for (const char *const *domain = (const char *const[]){"libgsf", "libgsf:msole", NULL}; *domain; domain++)
        g_log_set_handler(*domain, G_LOG_LEVEL_MASK, say_nothing, NULL);
    gsf_init();
    return NULL;
}

GByteArray *compound_file_stream(GBytes *file, const char *name)
{
    static GOnce once = G_ONCE_INIT;
    g_once(&once, start_library, NULL);
    size_t size = 0;
    const guint8 *bytes = g_bytes_get_data(file, &size);
    g_autoptr(GObject) memory = G_OBJECT(gsf_input_memory_new(bytes, (gsf_off_t)size, false));
    g_autoptr(GObject) root = (GObject *)gsf_infile_msole_new(GSF_INPUT(memory), NULL);
    for (int i = 0; root && i < gsf_infile_num_children(GSF_INFILE(root)); i++) {
        const char *found = gsf_infile_name_by_index(GSF_INFILE(root), i);
        if (!found || g_ascii_strcasecmp(found, name) != 0)
            continue;
        g_autoptr(GObject) child = (GObject *)gsf_infile_child_by_index(GSF_INFILE(root), i);
        size_t length = child ? (size_t)gsf_input_size(GSF_INPUT(child)) : 0;
        g_autofree guint8 *stream = length > 0 && length <= size ? g_malloc(length) : NULL;
        bool was_read = stream && gsf_input_read(GSF_INPUT(child), length, stream);
        return was_read ? g_byte_array_new_take(g_steal_pointer(&stream), length) : NULL;
    }
    return NULL;
}
