#include "catalogue/query/show.h"

#include "catalogue/query/records.h"
#include "catalogue/record/view.h"

enum {
    RECORDS_A_PAGE = 1000,
};

/* The records around the one that is shown: those that it belongs to, and for bepress those that belong to it. */
typedef struct {
    GHashTable *works;   /* components too, by id */
    GHashTable *members; /* Lists of roots in order, by their parent's id */
    ViewOptions options;
} Relatives;

static json_t *view_with_members(const Relatives *relatives, const Work *work)
{
    json_t *view = view_record(work, view_parent(work, relatives->works, &relatives->options), &relatives->options);
    const List *members = g_hash_table_lookup(relatives->members, &work->id);
    if (members)
        LIST_EACH (const Work, member, members)
            json_array_append_new(json_object_get(view, "components"), view_with_members(relatives, member));
    return view;
}

static json_t *read_json(const Query *query, const char *sql, Parameters parameters, GError **error)
{
    g_autoptr(Rows) rows = database_query(query->database, sql, parameters, error);
    return rows ? rows_json(rows, 0, 0) : NULL;
}

static bool read_records(const Query *query, Arena *arena, const Rows *ids, List *records, GError **error)
{
    List wanted = rows_column(arena, ids, 0);
    for (Page page = {RECORDS_A_PAGE}; !page.ended;)
        if (!query_records(query, &(RecordFilter){.ids = &wanted}, &page, arena, records, error))
            return false;
    return true;
}

/* `ids` gives the order, and may have hidden records that `records` lacks. */
static void index_relatives(Arena *arena, const Relatives *relatives, const Rows *ids, const List *records)
{
    List works = {0};
    LIST_EACH (const Work, record, records)
        work_flatten(arena, record, &works);
    LIST_EACH (Work, work, &works)
        g_hash_table_insert(relatives->works, &work->id, work);

    for (int row = 0; row < rows_count(ids); row++) {
        Work *member = g_hash_table_lookup(relatives->works, &(gint64){rows_number(ids, row, 0)});
        if (!member)
            continue;
        if (!g_hash_table_contains(relatives->members, &member->parent_id))
            g_hash_table_insert(relatives->members, &member->parent_id, ARENA_NEW(arena, List));
        list_append(arena, g_hash_table_lookup(relatives->members, &member->parent_id), member);
    }
}

static json_t *show_work(const Query *query, const Found *found, bool with_private, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List records = {0};
    g_autoptr(Rows) ids = database_query(query->database, SQL(find_relatives), PARAMETERS(found->key), error);
    g_autoptr(json_t) labels =
        ids && read_records(query, arena, ids, &records, error) ? query_labels(query, &records, error) : NULL;
    if (!labels)
        return NULL;

    g_autoptr(GHashTable) works = g_hash_table_new(g_int64_hash, g_int64_equal);
    g_autoptr(GHashTable) members = g_hash_table_new(g_int64_hash, g_int64_equal);
    Relatives relatives = {works, members, {with_private, .labels = labels}};
    index_relatives(arena, &relatives, ids, &records);

    const Work *work = g_hash_table_lookup(works, &found->work_id);
    g_assert(work);
    g_autoptr(json_t) view = view_with_members(&relatives, work);
    if (!g_str_equal(work->origin, "serials"))
        return g_steal_pointer(&view);
    json_t *books = read_json(query, SQL(books_of_serial), PARAMETERS(found->key, BOOLEAN(query->is_public)), error);
    return json_object_set_new(view, "books", books) == 0 ? g_steal_pointer(&view) : NULL;
}

json_t *query_show(const Query *query, const Found *found, bool with_private, GError **error)
{
    g_assert(!(with_private && query->is_public));
    if (g_str_equal(found->kind, "work"))
        return show_work(query, found, with_private, error);
    const char *sql = g_str_equal(found->kind, "slug")
                          ? "SELECT shown_slug(s, $2) FROM slug s WHERE slug = $1"
                          : "SELECT json_build_object('id', id, 'scheme', scheme, 'label', "
                            "CASE WHEN $2 THEN masked(label) ELSE label END) FROM term WHERE id = $1";
    return read_json(query, sql, PARAMETERS(found->key, BOOLEAN(query->is_public)), error);
}
