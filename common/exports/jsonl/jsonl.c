#include "exports/jsonl/jsonl.h"

#include "base/text.h"
#include "catalogue/query/show.h"
#include "exports/running.h"

typedef struct {
    Export *export;
    GError *error;
} SlugWriting;

static bool write_piece(const char *piece, void *data, GError **error)
{
    Export *export = data;
    g_autofree char *printable = text_printable(piece);
    g_string_append(export->bytes, printable);
    return export_flush(export, error);
}

static bool end_line(Export *export)
{
    g_string_append_c(export->bytes, '\n');
    export->counts->written++;
    return true;
}

/* A serial lists its books, and a bepress journal or issue holds what belongs to it; the page has none of those. */
static bool shows_other_records(const Work *record)
{
    return g_str_equal(record->origin, "serials") || record->expressions.count == 0;
}

static bool write_record(Export *export, const Work *record, GError **error)
{
    if (shows_other_records(record)) {
        const Found found = {"work", NUMBER(record->id), record->id};
        return query_show_in_pieces(export->query, &found, write_piece, export, error) && end_line(export);
    }
    const ViewOptions options = {.labels = export->labels};
    g_auto(ViewText) text = {write_piece, export};
    return view_each_part(record, view_parent(record, export->parents, &options), &options, 0, view_text_add, &text,
                          error) &&
           view_text_finish(&text, error) && end_line(export);
}

static bool write_slug(const Rows *row, void *data)
{
    SlugWriting *writing = data;
    g_autoptr(json_t) slug = rows_json(row, 0, 0);
    g_autofree char *line = json_to_line(slug);
    return write_piece(line, writing->export, &writing->error) && end_line(writing->export);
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
