#include "exports/running.h"

enum {
    BYTES_A_WRITE = 64 * 1024,
};

const Work *export_parent(const Export *export, const Work *record)
{
    return g_hash_table_lookup(export->parents, &record->parent_id);
}

const char *export_label(const Export *export, const Term *term)
{
    return term ? json_get_text(export->labels, term->id) : NULL;
}

bool export_flush(Export *export, GError **error)
{
    if (export->bytes->len < BYTES_A_WRITE)
        return true;
    bool written = export->sink->write(export->sink, export->bytes->str, export->bytes->len, error);
    g_string_truncate(export->bytes, 0);
    return written;
}

bool export_close_file(Export *export, GError **error)
{
    if (!export->sink->close(export->sink, error))
        return false;
    export->counts->files++;
    return true;
}

bool export_file(Export *export, const char *name, const GString *content, GError **error)
{
    Sink *sink = export->sink;
    g_assert(export->request->format->has_files);
    return sink->open(sink, name, error) && sink->write(sink, content->str, content->len, error) &&
           export_close_file(export, error);
}
