#include "exports/jsonl/jsonl.h"

#include "base/text.h"
#include "catalogue/query/show.h"
#include "catalogue/record/view.h"
#include "exports/running.h"

typedef struct {
    Export *export;
    GError *error;
} SlugWriting;

static void write_line(Export *export, const json_t *record)
{
    g_autofree char *line = json_to_line(record);
    g_autofree char *printable = text_printable(line);
    g_string_append_c(g_string_append(export->bytes, printable), '\n');
    export->counts->written++;
}

/* A serial lists its books, and a bepress journal or issue holds what belongs to it; the page has none of those. */
static bool shows_other_records(const Work *record)
{
    return g_str_equal(record->origin, "serials") || record->expressions.count == 0;
}

static bool write_record(Export *export, const Work *record, GError **error)
{
    const ViewOptions options = {.labels = export->labels};
    g_autoptr(json_t) view =
        shows_other_records(record)
            ? query_show(export->query, &(Found){"work", NUMBER(record->id), record->id}, false, error)
            : view_record(record, view_parent(record, export->parents, &options), &options);
    if (view)
        write_line(export, view);
    return view != NULL;
}

static bool write_slug(const Rows *row, void *data)
{
    SlugWriting *writing = data;
    g_autoptr(json_t) slug = rows_json(row, 0, 0);
    write_line(writing->export, slug);
    return export_flush(writing->export, &writing->error);
}

static bool write_slugs(Export *export, GError **error)
{
    SlugWriting writing = {export};
    bool read = query_each_slug(export->query, &export->selection, write_slug, &writing, error);
    if (read && writing.error)
        g_propagate_error(error, writing.error);
    else
        g_clear_error(&writing.error);
    return read && !writing.error;
}

const ExportFormat jsonl_export = {
    .name = "jsonl",
    .unit = "record",
    .holds = "works and slugs",
    .file_name = "catalogue.jsonl",
    .media_type = "application/jsonl",
    .write = write_record,
    .finish = write_slugs,
};
