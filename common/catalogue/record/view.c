#include "catalogue/record/view.h"

#include "catalogue/ranks/withdrawals.h"
#include "catalogue/record/rows.h"

static unsigned family_of(const Work *work)
{
    if (g_str_equal(work->origin, "books"))
        return OF_BOOKS;
    if (g_str_equal(work->origin, "serials"))
        return OF_SERIALS;
    bool is_issue = g_str_equal(work->type, "journalIssue") || g_str_equal(work->type, "collection");
    return is_issue ? OF_BEPRESS | OF_ISSUES : OF_BEPRESS;
}

static json_t *view_terms(const List *terms, size_t first)
{
    json_t *ids = json_array();
    for (size_t i = first; i < terms->count; i++)
        json_array_append_new(ids, json_text(((const Term *)terms->items[i])->id));
    return ids;
}

static json_t *view_row(TableId table, const void *object, unsigned family, const ViewOptions *options)
{
    unsigned hidden = (options->with_private ? 0 : IS_PRIVATE) | (options->for_comparing ? IS_STAMP : 0) |
                      (options->without_withdrawals && table == TABLE_MANIFESTATION ? IS_TAKEDOWN : 0);
    const StoredRow row = {.table = table, .object = (void *)object};
    json_t *view = json_object();
    for (const StoredColumn *column = stored_tables[table].columns; column->name; column++)
        if ((column->traits & family) && !(column->traits & hidden))
            json_object_set_new(view, column->shown_as ? column->shown_as : column->name, column_to_json(column, &row));
    const json_t *roles = json_object_get(view, "roles");
    if (roles && json_array_size(roles) == 0)
        json_object_set_new(view, "roles", json_pack("[O]", json_object_get(view, "role")));
    return view;
}

static json_t *view_rows(TableId table, const List *objects, unsigned family, const ViewOptions *options)
{
    if (table == TABLE_WORK_TERM)
        return view_terms(objects, 0);
    json_t *views = json_array();
    LIST_EACH (const void, object, objects)
        json_array_append_new(views, view_row(table, object, family, options));
    return views;
}

static void add_lists(json_t *view, TableId table, const void *object, unsigned family, const ViewOptions *options)
{
    for (const StoredList *list = stored_tables[table].lists; list->name; list++)
        if ((list->traits & family) && !(list->traits & HAS_OWN_VIEW))
            json_object_set_new(view, list->name, view_rows(list->table, list_of(list, object), family, options));
}

static json_t *submodel_of(const Work *work)
{
    static const struct {
        const char *type;
        int submodel;
    } submodels[] = {
        {"journalIssue", 1304},
        {"seriesBook", 1305},
        {"standaloneMonograph", 1306},
        {"periodicalIssue", 1308},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(submodels); i++)
        if (family_of(work) == OF_BOOKS && g_str_equal(work->type, submodels[i].type))
            return json_integer(submodels[i].submodel);
    return json_null();
}

/* The authors that are terms and nothing more. `role` may be NULL. */
static json_t *view_author_terms(const Work *work, const char *role, const ViewOptions *options)
{
    json_t *authors = json_array();
    LIST_EACH (const Term, author, &work->authors)
        if (!work_has_contributor(work, author))
            json_array_append_new(authors, options->for_comparing
                                               ? json_text(author->id)
                                               : json_pack("{ssss?ss*so*}", "term", author->id, "name",
                                                           json_get_text(options->labels, author->id), "role", role,
                                                           "roles", role ? json_pack("[s]", role) : NULL));
    return authors;
}

/* For comparing, a book's contributors are under one key, so that a change is told once. */
static json_t *view_authors(const Work *work, const ViewOptions *options)
{
    json_t *authors = view_author_terms(work, NULL, options);
    LIST_EACH (const Contributor, contributor, &work->contributors)
        if (contributor_is_author(contributor) && !(options->for_comparing && family_of(work) == OF_BOOKS))
            json_array_append_new(authors, view_row(TABLE_CONTRIBUTOR, contributor, family_of(work), options));
    return authors;
}

static json_t *view_contributors(const Work *work, const ViewOptions *options)
{
    json_t *contributors = options->for_comparing ? json_array() : view_author_terms(work, "author", options);
    g_autoptr(json_t) named = view_rows(TABLE_CONTRIBUTOR, &work->contributors, OF_BOOKS, options);
    json_array_extend(contributors, named);
    return contributors;
}

json_t *view_work(const Work *work, const ViewOptions *options)
{
    json_t *view = view_row(TABLE_WORK, work, family_of(work), options);
    const Term *main_theme = list_first(&work->themes);
    json_object_set_new(view, "submodel", submodel_of(work));
    json_object_set_new(view, "authors", view_authors(work, options));
    json_object_set_new(view, "main_theme", json_text(main_theme ? main_theme->id : NULL));
    json_object_set_new(view, "other_themes", view_terms(&work->themes, 1));
    if (family_of(work) == OF_BOOKS)
        json_object_set_new(view, "contributors", view_contributors(work, options));
    add_lists(view, TABLE_WORK, work, family_of(work), options);
    return view;
}

json_t *view_parent(const Work *work, GHashTable *by_id, const ViewOptions *options)
{
    const Work *parent = work->container ? work->container : g_hash_table_lookup(by_id, &work->parent_id);
    if (!parent)
        return json_null();
    json_t *view = view_work(parent, options);
    json_object_set_new(view, "parent", view_parent(parent, by_id, options));
    return view;
}

static json_t *view_expression(const Expression *expression, unsigned family, const ViewOptions *options)
{
    json_t *manifestations = json_array();
    LIST_EACH (const Manifestation, manifestation, &expression->manifestations) {
        json_t *view = view_row(TABLE_MANIFESTATION, manifestation, family, options);
        if (!options->for_comparing) {
            json_object_set_new(view, "title", json_text(expression_first_text(expression, &expression->titles)));
            json_object_set_new(view, "subtitle", json_text(expression_first_text(expression, &expression->subtitles)));
        }
        add_lists(view, TABLE_MANIFESTATION, manifestation, family, options);
        json_array_append_new(manifestations, view);
    }
    json_t *view = view_row(TABLE_EXPRESSION, expression, family, options);
    if (expression->language_tags.count == 0)
        json_object_set(view, "language_tags", json_object_get(view, "languages"));
    add_lists(view, TABLE_EXPRESSION, expression, family, options);
    json_object_set_new(view, "manifestations", manifestations);
    return view;
}

static json_t *view_withdrawals(const Work *work)
{
    json_t *names = json_array();
    g_autoptr(Arena) arena = work->withdrawals.count > 0 ? arena_new() : NULL;
    List sorted = withdrawal_names(arena, work);
    LIST_EACH (const char, name, &sorted)
        json_array_append_new(names, json_text(name));
    return names;
}

json_t *view_record(const Work *work, json_t *parent, const ViewOptions *options)
{
    json_t *view = view_work(work, options);
    g_autoptr(json_t) as_parent = options->for_comparing ? NULL : json_copy(view);
    json_object_set_new(view, "parent", parent ? parent : json_null());
    if (!options->without_withdrawals)
        json_object_set_new(view, "withdrawals", view_withdrawals(work));
    if (options->for_comparing)
        json_object_set_new(view, "position", work->position != 0 ? json_integer(work->position) : json_null());

    json_t *expressions = json_array();
    LIST_EACH (const Expression, expression, &work->expressions)
        json_array_append_new(expressions, view_expression(expression, family_of(work), options));
    json_object_set_new(view, "expressions", expressions);

    json_t *components = json_array();
    LIST_EACH (const Work, component, &work->components)
        json_array_append_new(components, view_record(component, json_incref(as_parent), options));
    json_object_set_new(view, "components", components);
    return view;
}

bool view_each_part(const Work *work, json_t *parent, const ViewOptions *options, size_t depth, PartVisitor visit,
                    void *data, GError **error)
{
    g_assert(!options->for_comparing);
    Work alone = *work;
    alone.components = (List){0};
    g_autoptr(json_t) part = view_record(&alone, parent, options);
    if (!visit(part, depth, data, error))
        return false;
    g_autoptr(json_t) as_parent = work->components.count > 0 ? view_work(work, options) : NULL;
    LIST_EACH (const Work, component, &work->components)
        if (!view_each_part(component, json_incref(as_parent), options, depth + 1, visit, data, error))
            return false;
    return true;
}

json_t *view_for_comparing(const Work *work, bool without_withdrawals)
{
    json_t *parent =
        !work->container && work->parent_id != 0 ? json_sprintf("work:%" G_GINT64_FORMAT, work->parent_id) : NULL;
    return view_record(work, parent, &(ViewOptions){.for_comparing = true, .without_withdrawals = without_withdrawals});
}
