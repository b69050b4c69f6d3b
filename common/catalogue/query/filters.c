#include "catalogue/query/filters.h"

typedef struct {
    const char *value;  /* NULL if it is not asked for */
    const char *sql;    /* with $? for the value */
    const char *of_one; /* the same test, if it is quicker in another form for a single record */
} FilterCondition;

#define OF_A_FORMAT(test)                                                                                              \
    "EXISTS (SELECT FROM expression e JOIN manifestation m ON m.expression_id = e.id WHERE e.work_id = w.id AND " test \
    ")"

/* As the SQL functions works_changed_since and slugs_changed_since have it. */
#define CHANGED_SINCE(kind, key)                                                                               \
    "EXISTS (SELECT FROM history h WHERE h.key = " key " AND h.kind = '" kind "' AND h.action <> 'unchanged' " \
    "AND (SELECT finished_at FROM ticket_run WHERE id = h.run_id) >= $? OFFSET 0)"
#define RELEASED_SINCE \
    OF_A_FORMAT("m.embargo_until || ' 00:00' >= to_char($? AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI') COLLATE \"C\"")

static const char *condition_on_term(const char *term)
{
    static const struct {
        const char *scheme;
        const char *sql;
    } columns[] = {
        {"igo:", "w.igo = $?"},
        {"periodicity:", "w.periodicity = $?"},
        {"medium:", OF_A_FORMAT("m.medium = $?")},
        {"availability:", OF_A_FORMAT("m.availability = $?")},
    };
    for (size_t i = 0; term && i < G_N_ELEMENTS(columns); i++)
        if (g_str_has_prefix(term, columns[i].scheme))
            return columns[i].sql;
    return "EXISTS (SELECT FROM work part JOIN work_term t ON t.work_id = part.id "
           "WHERE part.record_id = w.id AND t.term = $?)";
}

static void append_test(GString *tests, const char *sql, guint parameter)
{
    g_autofree char *mark = g_strdup_printf("$%u", parameter);
    g_string_append_printf(tests, " AND (%s)", sql);
    g_string_replace(tests, "$?", mark, 0);
}

static Rows *run(const Query *query, const FilterCondition *conditions, size_t count, const char *sql,
                 Parameters parameters, GError **error)
{
    g_autoptr(GPtrArray) values = g_ptr_array_new();
    for (int i = 0; i < parameters.count; i++)
        g_ptr_array_add(values, (char *)parameters.values[i]);
    g_autoptr(GString) tests = g_string_new("");
    g_autoptr(GString) tests_of_one = g_string_new("");
    for (const FilterCondition *condition = conditions; condition < conditions + count; condition++) {
        if (!condition->value)
            continue;
        g_ptr_array_add(values, (char *)condition->value);
        append_test(tests, condition->sql, values->len);
        append_test(tests_of_one, condition->of_one ? condition->of_one : condition->sql, values->len);
    }
    g_autoptr(GString) statement = g_string_new(sql);
    g_string_replace(statement, "/* filters */", tests->str, 1);
    g_string_replace(statement, "/* filters of one */", tests_of_one->str, 1);
    /* Statements are prepared by their address. */
    return database_query(query->database, g_intern_string(statement->str),
                          (Parameters){(const char *const *)values->pdata, (int)values->len}, error);
}

bool filter_allows_works(const RecordFilter *filter)
{
    return !filter->slug && g_strcmp0(filter->type, "slug") != 0;
}

bool filter_allows_slugs(const RecordFilter *filter)
{
    return !filter->ids && !filter->origin && !filter->parent_id && !filter->term &&
           (!filter->type || g_str_equal(filter->type, "slug"));
}

Rows *filter_works(const Query *query, const RecordFilter *filter, const char *sql, Parameters parameters,
                   GError **error)
{
    g_autofree char *ids = filter->ids ? database_array(filter->ids) : NULL;
    const FilterCondition conditions[] = {
        {ids, "w.record_id = ANY ($?)"},
        {filter->origin, "w.origin = $?"},
        {filter->type, "w.type = $?"},
        {filter->parent_id ? NUMBER(filter->parent_id) : NULL, "w.parent_id = $?"},
        {filter->language, "EXISTS (SELECT FROM expression e WHERE e.work_id = w.id AND $? = ANY (e.languages))"},
        {filter->term, condition_on_term(filter->term)},
        {filter->since, "w.id IN (SELECT * FROM works_changed_since($?))",
         CHANGED_SINCE("work", "w.id::text") " OR " RELEASED_SINCE
                                             " OR w.id IN (SELECT * FROM works_relabelled_since($?))"},
    };
    return run(query, conditions, G_N_ELEMENTS(conditions), sql, parameters, error);
}

Rows *filter_slugs(const Query *query, const RecordFilter *filter, const char *sql, Parameters parameters,
                   GError **error)
{
    const FilterCondition conditions[] = {
        {filter->slug, "s.slug = $?"},
        {filter->language, "s.label ? $?"},
        {filter->since, "s.slug IN (SELECT * FROM slugs_changed_since($?))", CHANGED_SINCE("slug", "s.slug")},
    };
    return run(query, conditions, G_N_ELEMENTS(conditions), sql, parameters, error);
}
