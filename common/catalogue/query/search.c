#include "catalogue/query/search.h"

#include "base/text.h"
#include "catalogue/query/find.h"
#include "catalogue/query/records.h"
#include "catalogue/record/view.h"
#include "catalogue/search/words.h"

enum {
    MOST_WORDS = 300,
};

/* From the best to the least good. Each finds all that the one before does. */
typedef struct {
    const char *name;
    bool by_start;
    bool in_components;
} Closeness;

static const Closeness closenesses[] = {
    {"words"},
    {"word_starts", .by_start = true},
    {"components", .by_start = true, .in_components = true},
};

typedef struct {
    const char *kind;
    const char *key;
    const char *match;
} Hit;

/* One of the words that are sought, and the authors whose labels have it: as word_of_term has them. */
typedef struct {
    const char *text;
    bool is_lone;
    List whole_in;
    List start_in;
} Sought;

typedef struct {
    const Query *query;
    Arena *arena;
    size_t limit;
    List words; /* Sought */
    List hits;
    GHashTable *seen;
} Search;

static void add_sought(Word word, void *data)
{
    Search *search = data;
    Sought *sought = ARENA_NEW(search->arena, Sought);
    *sought = (Sought){arena_strdup(search->arena, word.text), word.is_lone};
    if (!word.is_spare)
        list_append(search->arena, &search->words, sought);
}

static void add_hit(Search *search, const char *kind, const char *key, const char *match)
{
    Arena *arena = search->arena;
    if (search->hits.count == search->limit || !g_hash_table_add(search->seen, arena_printf(arena, "%s %s", kind, key)))
        return;
    Hit *hit = ARENA_NEW(arena, Hit);
    *hit = (Hit){kind, arena_strdup(arena, key), match};
    list_append(arena, &search->hits, hit);
}

static bool find_by_identifier(Search *search, const char *text, GError **error)
{
    Found found = {0};
    if (!query_find_if_any(search->query, search->arena, text, false, &found, error))
        return false;
    if (found.kind && !g_str_equal(found.kind, "term"))
        add_hit(search, found.kind, found.key, "identifier");
    return true;
}

static bool find_authors(Search *search, GError **error)
{
    Arena *arena = search->arena;
    List texts = {0};
    LIST_EACH (const Sought, word, &search->words)
        list_append(arena, &texts, word->text);
    g_autoptr(Rows) rows = database_query(search->query->database, SQL(search_authors),
                                          PARAMETERS(database_array_in(arena, &texts)), error);
    for (int row = 0; rows && row < rows_count(rows); row++) {
        Sought *word = search->words.items[rows_number(rows, row, 0) - 1];
        list_append(arena, rows_flag(rows, row, 2) || word->is_lone ? &word->whole_in : &word->start_in,
                    arena_take(arena, word_of_term(rows_text(rows, row, 1))));
    }
    return rows != NULL;
}

static void append_choices(GString *tsquery, const Sought *word, const Closeness *closeness, const char *mark)
{
    g_string_append_printf(tsquery, "%s%s%s", mark, word->text, closeness->by_start || word->is_lone ? ":*" : "");
    LIST_EACH (const char, author, &word->whole_in)
        g_string_append_printf(tsquery, "|%s%s", mark, author);
    if (closeness->by_start)
        LIST_EACH (const char, author, &word->start_in)
            g_string_append_printf(tsquery, "|%s%s", mark, author);
}

static char *tsquery_for(const Search *search, const Closeness *closeness)
{
    GString *tsquery = g_string_new(NULL);
    LIST_EACH (const Sought, word, &search->words) {
        g_string_append(tsquery, tsquery->len > 0 ? "&(" : "(");
        append_choices(tsquery, word, closeness, "");
        if (closeness->in_components)
            append_choices(g_string_append_c(tsquery, '|'), word, closeness, IN_COMPONENT);
        g_string_append_c(tsquery, ')');
    }
    return g_string_free(tsquery, false);
}

static bool find_of_kind(Search *search, const char *kind, const char *sql, Parameters parameters, const char *match,
                         GError **error)
{
    if (search->hits.count == search->limit)
        return true;
    g_autoptr(Rows) rows = database_query(search->query->database, sql, parameters, error);
    for (int row = 0; rows && row < rows_count(rows); row++)
        add_hit(search, kind, rows_text(rows, row, 0), match);
    return rows != NULL;
}

static bool find_by_words(Search *search, const Closeness *closeness, GError **error)
{
    g_autofree char *tsquery = tsquery_for(search, closeness);
    const char *limit = NUMBER(search->limit);
    return find_of_kind(search, "work", SQL(search_works),
                        PARAMETERS(tsquery, limit, BOOLEAN(search->query->is_public)), closeness->name, error) &&
           (closeness->in_components ||
            find_of_kind(search, "slug", SQL(search_slugs), PARAMETERS(tsquery, limit), closeness->name, error));
}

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
static bool read_briefs(const Search *search, json_t *briefs, GError **error)
{
    Arena *arena = search->arena;
    List ids = {0};
    List slugs = {0};
    LIST_EACH (const Hit, hit, &search->hits)
        list_append(arena, g_str_equal(hit->kind, "work") ? &ids : &slugs, hit->key);
    List works = {0};
    g_autoptr(json_t) labels = query_records_by_id(search->query, &ids, false, arena, &works, error)
                                   ? query_labels(search->query, &works, error)
                                   : NULL;
    if (!labels)
        return false;
    LIST_EACH (const Work, work, &works)
        json_object_set_new(briefs, arena_printf(arena, "work %" G_GINT64_FORMAT, work->id),
                            brief_of_work(arena, work, labels));

    g_autoptr(Rows) rows =
        database_query(search->query->database, SQL(slugs_in_brief),
                       PARAMETERS(database_array_in(arena, &slugs), BOOLEAN(search->query->is_public)), error);
    for (int row = 0; rows && row < rows_count(rows); row++)
        json_object_set_new(briefs, arena_printf(arena, "slug %s", rows_text(rows, row, 0)),
                            json_loads(rows_text(rows, row, 1), 0, NULL));
    return rows != NULL;
}

static json_t *describe_hits(const Search *search, GError **error)
{
    g_autoptr(json_t) briefs = json_object();
    if (!read_briefs(search, briefs, error))
        return NULL;
    json_t *found = json_array();
    LIST_EACH (const Hit, hit, &search->hits) {
        json_t *brief = json_object_get(briefs, arena_printf(search->arena, "%s %s", hit->kind, hit->key));
        json_object_set_new(brief, "match", json_string(hit->match));
        json_array_append(found, brief);
    }
    return found;
}

json_t *query_search(const Query *query, const char *text, size_t limit, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    Search search = {query, arena, limit, .seen = seen};
    words_each(text_line(arena, text), add_sought, &search);
    if (search.words.count == 0 || search.words.count > MOST_WORDS) {
        error_set(error, ERROR_USAGE, "A search takes 1 to %d words, of letters or digits", MOST_WORDS);
        return NULL;
    }
    if (!find_by_identifier(&search, text, error) || !find_authors(&search, error))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(closenesses); i++)
        if (!find_by_words(&search, &closenesses[i], error))
            return NULL;
    return describe_hits(&search, error);
}
