#include "exports/export.h"

#include "catalogue/query/records.h"
#include "exports/names.h"

enum {
    WORKS_A_PAGE = 1000,
};

/* Reads the records of `selected` from `*next` on, as many as make a page, and moves past them. */
static bool read_page(Export *export, const GArray *selected, guint *next, List *page, GError **error)
{
    Arena *arena = export->arena;
    g_hash_table_remove_all(export->parents);
    g_clear_pointer(&export->labels, json_decref);
    arena_reset(arena);

    List ids = {0};
    for (gint64 works = 0; *next < selected->len && works < WORKS_A_PAGE; ++*next) {
        const Selected *record = &g_array_index(selected, Selected, *next);
        list_append(arena, &ids, arena_strdup(arena, NUMBER(record->id)));
        works += record->works;
    }
    if (!query_records_by_id(export->query, &ids, true, arena, page, error) ||
        !query_parents(export->query, page, arena, export->parents, error))
        return false;

    List with_parents = list_copy(arena, page);
    GHashTableIter each;
    gpointer parent = NULL;
    for (g_hash_table_iter_init(&each, export->parents); g_hash_table_iter_next(&each, NULL, &parent);)
        list_append(arena, &with_parents, parent);
    export->labels = query_labels(export->query, &with_parents, error);
    return export->labels != NULL;
}

static size_t answers(const Export *export)
{
    return export->counts->written + problems_count(export->problems, SEVERITY_ERROR);
}

static bool write_record(Export *export, const Work *record, GHashTable *named, GError **error)
{
    size_t before = answers(export);
    if (!export->request->format->write(export, record, error))
        return false;
    const char *name = g_hash_table_lookup(named, NUMBER(record->id));
    if (name && answers(export) == before)
        names_report_not_held(export, name);
    return export_flush(export, error);
}

static bool write_records(Export *export, GHashTable *named, GError **error)
{
    const ExportRequest *request = export->request;
    g_autoptr(GArray) selected = query_select(export->query, &export->selection, error);
    for (guint next = 0; selected && next < selected->len;) {
        List page = {0};
        if (!read_page(export, selected, &next, &page, error) ||
            (request->format->prepare && !request->format->prepare(export, &page, error)))
            return false;
        LIST_EACH (const Work, record, &page)
            if (!write_record(export, record, named, error))
                return false;
        if (request->report)
            request->report(next, selected->len, request->data);
    }
    return selected != NULL;
}

static bool write_all(Export *export, GError **error)
{
    const ExportFormat *format = export->request->format;
    Sink *sink = export->sink;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) named = g_hash_table_new(g_str_hash, g_str_equal);
    if ((format->start && !format->start(export, error)) || (!format->has_files && !sink->open(sink, NULL, error)) ||
        (export->request->names && !names_resolve(export, arena, named, error)) ||
        !write_records(export, named, error) || (format->finish && !format->finish(export, error)))
        return false;
    if (format->has_files || (export->counts->written == 0 && problems_have_errors(export->problems)))
        return true;
    return sink->write(sink, export->bytes->str, export->bytes->len, error) && export_close_file(export, error);
}

bool export_run(Database *database, const ExportRequest *request, Sink *sink, Problems *problems, ExportCounts *counts,
                GError **error)
{
    const ExportFormat *format = request->format;
    *counts = (ExportCounts){0};
    Audience for_reloading = request->by_staff ? AUDIENCE_STAFF : AUDIENCE_PUBLIC_UNMASKED;
    g_autoptr(Query) query = query_begin(database, format->is_for_reloading ? for_reloading : AUDIENCE_PUBLIC, error);
    if (!query || !query_allow_pauses(query, error))
        return false;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) bytes = g_string_new(NULL);
    g_autoptr(GHashTable) parents = g_hash_table_new(g_int64_hash, g_int64_equal);
    g_autofree void *state = g_malloc0(format->state_size);
    Export export = {
        .request = request,
        .query = query,
        .selection = {.origins = format->origins, .ticket = request->ticket, .since = request->since},
        .started = moment_now(),
        .sink = sink,
        .bytes = bytes,
        .problems = problems,
        .counts = counts,
        .state = state,
        .arena = arena,
        .parents = parents,
    };
    bool written = write_all(&export, error);
    if (format->clear)
        format->clear(state);
    json_decref(export.labels);
    return written;
}

json_t *export_report(const ExportFormat *format, const ExportCounts *counts, Problems *problems, size_t most)
{
    return json_pack("{ss s{sI sI sI sI sI sI} so}", "format", format->name, "counts", "written",
                     (json_int_t)counts->written, "files", (json_int_t)counts->files, "skipped",
                     (json_int_t)counts->skipped, "skipped_components", (json_int_t)counts->skipped_components,
                     "errors", (json_int_t)problems_count(problems, SEVERITY_ERROR), "warnings",
                     (json_int_t)problems_count(problems, SEVERITY_WARNING), "problems",
                     problems_first_to_json(problems, most));
}
