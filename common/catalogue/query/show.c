#include "catalogue/query/show.h"

#include "catalogue/query/members.h"
#include "catalogue/query/records.h"

static json_t *read_json(const Query *query, const char *sql, Parameters parameters, GError **error)
{
    g_autoptr(Rows) rows = database_query(query->database, sql, parameters, error);
    return rows ? rows_json(rows, 0, 0) : NULL;
}

/* Puts the record and those that it belongs to into `by_id`, with their components. Returns their labels. */
static json_t *read_line_of(const Query *query, const Rows *relatives, Arena *arena, GHashTable *by_id, GError **error)
{
    List ids = {0};
    for (int row = 0; row < rows_count(relatives); row++)
        if (!rows_flag(relatives, row, RELATIVE_IS_MEMBER))
            list_append(arena, &ids, rows_text(relatives, row, RELATIVE_ID));
    List records = {0};
    if (!query_records(query, &(RecordFilter){.ids = &ids}, &(Page){ids.count}, arena, &records, error))
        return NULL;
    List works = {0};
    LIST_EACH (const Work, record, &records)
        work_flatten(arena, record, &works);
    LIST_EACH (Work, work, &works)
        g_hash_table_insert(by_id, &work->id, work);
    return query_labels(query, &records, error);
}

static bool visit_work(const Query *query, const Found *found, PartVisitor visit, void *data, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_int64_hash, g_int64_equal);
    g_autoptr(Rows) relatives = database_query(query->database, SQL(find_relatives), PARAMETERS(found->key), error);
    g_autoptr(json_t) labels = relatives ? read_line_of(query, relatives, arena, by_id, error) : NULL;
    if (!labels)
        return false;

    const ViewOptions options = {query->with_private, .labels = labels};
    const Work *work = g_hash_table_lookup(by_id, &found->work_id);
    g_assert(work);
    json_t *parent = view_parent(work, by_id, &options);
    if (!g_str_equal(work->origin, "serials"))
        return view_each_part(work, parent, &options, 0, visit, data, error) &&
               query_each_member(query, relatives, work->id, visit, data, error);
    g_autoptr(json_t) view = view_record(work, parent, &options);
    json_t *books = read_json(query, SQL(books_of_serial), PARAMETERS(found->key, BOOLEAN(query->is_public)), error);
    return json_object_set_new(view, "books", books) == 0 && visit(view, 0, data, error);
}

static bool visit_found(const Query *query, const Found *found, PartVisitor visit, void *data, GError **error)
{
    if (g_str_equal(found->kind, "work"))
        return visit_work(query, found, visit, data, error);
    const char *sql = g_str_equal(found->kind, "slug")
                          ? "SELECT shown_slug(s, $2) FROM slug s WHERE slug = $1"
                          : "SELECT json_build_object('id', id, 'scheme', scheme, 'label', "
                            "CASE WHEN $2 THEN masked(label) ELSE label END) FROM term WHERE id = $1";
    g_autoptr(json_t) view = read_json(query, sql, PARAMETERS(found->key, BOOLEAN(query->is_public)), error);
    return view && visit(view, 0, data, error);
}

static bool add_to_tree(json_t *part, size_t depth, void *data, G_GNUC_UNUSED GError **error)
{
    json_t *holders = data;
    while (json_array_size(holders) > depth)
        json_array_remove(holders, json_array_size(holders) - 1);
    if (depth > 0)
        json_array_append(json_object_get(json_array_get(holders, depth - 1), "components"), part);
    json_array_append(holders, part);
    return true;
}

json_t *query_show(const Query *query, const Found *found, GError **error)
{
    g_autoptr(json_t) holders = json_array();
    return visit_found(query, found, add_to_tree, holders, error) ? json_incref(json_array_get(holders, 0)) : NULL;
}

bool query_show_in_pieces(const Query *query, const Found *found, PieceWriter write, void *data, GError **error)
{
    g_auto(ViewText) text = {write, data};
    return visit_found(query, found, view_text_add, &text, error) && view_text_finish(&text, error);
}
