#include "catalogue/query/lookup.h"

#include "base/text.h"
#include "base/values/identifiers.h"
#include "catalogue/catalogue.h"
#include "catalogue/record/view.h"

#include <string.h>

bool lookup_find(Database *database, Arena *arena, const char *name, bool in_history, Found *found, GError **error)
{
    const char *line = text_line(arena, name);
    line = line ? line : "";
    gint64 id = 0;
    if (g_ascii_strncasecmp(line, "work:", strlen("work:")) == 0)
        text_to_integer(line + strlen("work:"), 1, G_MAXINT64, &id);
    g_autoptr(Rows) rows =
        database_query(database, SQL(find_by_name),
                       PARAMETERS(line, NUMBER(id), isbn_parse(arena, line, NULL), issn_parse(arena, line, NULL),
                                  doi_parse(arena, line, NULL), BOOLEAN(in_history)),
                       error);
    if (!rows)
        return false;
    if (rows_count(rows) == 0) {
        error_set(error, ERROR_NOT_FOUND, "No record has the ISBN, ISSN, DOI, slug, path or id \"%s\"", line);
        return false;
    }
    *found = (Found){arena_strdup(arena, rows_text(rows, 0, 0)), arena_strdup(arena, rows_text(rows, 0, 1)),
                     rows_number(rows, 0, 2)};
    return true;
}

/* The records around the one that is shown: those that it belongs to, and for bepress those that belong to it. */
typedef struct {
    RecordSet *fetched;
    GHashTable *members; /* Lists of roots in order, by their parent's id */
    ViewOptions options;
} Family;

static json_t *view_parent(const Family *family, const Work *work)
{
    const Work *parent = work->container ? work->container : record_set_by_id(family->fetched, work->parent_id);
    if (!parent)
        return json_null();
    json_t *view = view_work(parent, &family->options);
    json_object_set_new(view, "parent", view_parent(family, parent));
    return view;
}

static json_t *view_with_members(const Family *family, const Work *work)
{
    json_t *view = view_record(work, view_parent(family, work), &family->options);
    const List *members = g_hash_table_lookup(family->members, &work->id);
    if (members)
        LIST_EACH (const Work, member, members)
            json_array_append_new(json_object_get(view, "components"), view_with_members(family, member));
    return view;
}

static json_t *query_json(Database *database, const char *sql, const char *parameter, GError **error)
{
    g_autoptr(Rows) rows = database_query(database, sql, PARAMETERS(parameter), error);
    return rows ? json_loads(rows_text(rows, 0, 0), 0, NULL) : NULL;
}

static json_t *show_work(Database *database, Arena *arena, const Found *found, bool with_private, GError **error)
{
    g_autoptr(Rows) relatives = database_query(database, SQL(find_relatives), PARAMETERS(found->key), error);
    if (!relatives)
        return NULL;
    Wanted wanted = {0};
    for (int row = 0; row < rows_count(relatives); row++)
        list_append(arena, &wanted.ids, rows_text(relatives, row, 0));
    g_autofree char *ids = database_array(&wanted.ids);
    g_autoptr(RecordSet) fetched = catalogue_fetch(database, arena, &wanted, LOCK_NONE, error);
    g_autoptr(json_t) labels = fetched ? query_json(database, SQL(author_labels), ids, error) : NULL;
    if (!labels)
        return NULL;

    g_autoptr(GHashTable) members = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (int row = 0; row < rows_count(relatives); row++) {
        Work *member = record_set_by_id(fetched, rows_number(relatives, row, 0));
        if (!g_hash_table_contains(members, &member->parent_id))
            g_hash_table_insert(members, &member->parent_id, ARENA_NEW(arena, List));
        list_append(arena, g_hash_table_lookup(members, &member->parent_id), member);
    }
    const Work *work = record_set_by_id(fetched, found->work_id);
    g_autoptr(json_t) view = view_with_members(&(Family){fetched, members, {with_private, .labels = labels}}, work);
    if (g_str_equal(work->origin, "serials") &&
        json_object_set_new(view, "books", query_json(database, SQL(books_of_serial), found->key, error)) != 0)
        return NULL;
    return g_steal_pointer(&view);
}

json_t *lookup_show(Database *database, const char *name, bool with_private, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    Found found = {0};
    json_t *view = NULL;
    if (database_script(database, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", error) &&
        lookup_find(database, arena, name, false, &found, error)) {
        if (g_str_equal(found.kind, "work"))
            view = show_work(database, arena, &found, with_private, error);
        else if (g_str_equal(found.kind, "slug"))
            view = query_json(database, "SELECT to_json(r) FROM slug r WHERE slug = $1", found.key, error);
        else
            view = query_json(database, "SELECT to_json(r) FROM (SELECT id, scheme, label FROM term WHERE id = $1) r",
                              found.key, error);
    }
    database_rollback(database);
    return view;
}
