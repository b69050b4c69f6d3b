#include "catalogue/query/listing/briefs.h"

#include "catalogue/query/records.h"
#include "catalogue/record/view.h"

static json_t *brief_of_work(Arena *arena, const Work *work, const json_t *labels)
{
    json_t *titles = json_array();
    LIST_EACH (const Expression, expression, &work->expressions)
        LIST_EACH (const Pair, title, &expression->titles)
            json_array_append_new(titles, json_pack("{ssss}", "language", title->key, "title", title->text));
    g_autoptr(json_t) view = view_work(work, &(ViewOptions){.labels = labels});
    const json_t *authors = json_object_get(view, "authors");
    json_t *names = json_array();
    for (size_t i = 0; i < json_array_size(authors); i++)
        json_array_append(names, json_object_get(json_array_get(authors, i), "name"));
    return json_pack("{so ss ss ss ss? so so}", "key", json_sprintf("work:%" G_GINT64_FORMAT, work->id), "id",
                     work_reference(arena, work), "type", work->type, "title", work->title, "subtitle", work->subtitle,
                     "titles", titles, "authors", names);
}

/* Puts each work and slug that was hit into `briefs`, by its kind and key. */
static bool read_briefs(const Query *query, Arena *arena, const List *hits, json_t *briefs, GError **error)
{
    List ids = {0};
    List slugs = {0};
    LIST_EACH (const Hit, hit, hits)
        list_append(arena, g_str_equal(hit->kind, "work") ? &ids : &slugs, hit->key);
    List works = {0};
    g_autoptr(json_t) labels =
        query_records_by_id(query, &ids, false, arena, &works, error) ? query_labels(query, &works, error) : NULL;
    if (!labels)
        return false;
    LIST_EACH (const Work, work, &works)
        json_object_set_new(briefs, arena_printf(arena, "work %" G_GINT64_FORMAT, work->id),
                            brief_of_work(arena, work, labels));

    g_autoptr(Rows) rows =
        database_query(query->database, SQL(slugs_in_brief),
                       PARAMETERS(database_array_in(arena, &slugs), BOOLEAN(query->is_public)), error);
    for (int row = 0; rows && row < rows_count(rows); row++)
        json_object_set_new(briefs, arena_printf(arena, "slug %s", rows_text(rows, row, 0)), rows_json(rows, row, 1));
    return rows != NULL;
}

json_t *briefs_of(const Query *query, const List *hits, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(json_t) briefs = json_object();
    if (!read_briefs(query, arena, hits, briefs, error))
        return NULL;
    json_t *found = json_array();
    LIST_EACH (const Hit, hit, hits) {
        json_t *brief = json_object_get(briefs, arena_printf(arena, "%s %s", hit->kind, hit->key));
        if (hit->match)
            json_object_set_new(brief, "match", json_string(hit->match));
        json_array_append(found, brief);
    }
    return found;
}
