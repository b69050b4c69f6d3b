#include "catalogue/query/listing/listing.h"

#include "catalogue/query/find.h"
#include "catalogue/query/listing/briefs.h"
#include "catalogue/query/listing/search.h"

/* A list is these parts in a row. No record is in two of them. */
typedef struct {
    const char *kind; /* NULL after the last */
    const char *match;
    bool by_words;
    Closeness closeness;
} ListSection;

static const ListSection PARTS_OF_ALL[] = {{"work"}, {"slug"}, {NULL}};
static const ListSection PARTS_OF_SEARCH[] = {
    {"work", "identifier"},
    {"slug", "identifier"},
    {"work", "words", true, BY_WORDS},
    {"slug", "words", true, BY_WORDS},
    {"work", "word_starts", true, BY_WORD_STARTS},
    {"slug", "word_starts", true, BY_WORD_STARTS},
    {"work", "components", true, BY_COMPONENTS},
    {NULL},
};

typedef struct {
    const Query *query;
    const RecordFilter *filter;
    Arena *arena;
    Page *page;
    Search *search; /* or NULL */
    Found named;    /* by the search's text as a whole */
    List hits;
} ListQuery;

static bool is_of_works(const ListSection *part)
{
    return g_str_equal(part->kind, "work");
}

static bool may_have_any(const ListQuery *listing, const ListSection *part)
{
    if (listing->search && !part->by_words && g_strcmp0(listing->named.kind, part->kind) != 0)
        return false;
    return (is_of_works(part) ? filter_allows_works : filter_allows_slugs)(listing->filter);
}

static const char *statement_for_works(const RecordFilter *filter)
{
    bool many_may_pass = filter->type || filter->language || filter->term || filter->parent_id || filter->since;
    return many_may_pass && !filter->ids ? SQL(page_of_filtered) : SQL(page_of_records);
}

static Rows *read_keys(const ListQuery *listing, const ListSection *part, size_t count, GError **error)
{
    const Query *query = listing->query;
    const char *after = is_of_works(part)           ? NUMBER(listing->page->after)
                        : listing->page->after_text ? listing->page->after_text
                                                    : "";
    const char *is_public = BOOLEAN(query->is_public);
    RecordFilter filter = *listing->filter;
    if (part->by_words) {
        const char *wanted = search_tsquery(listing->search, part->closeness);
        const char *listed = part->closeness == BY_WORDS ? NULL : search_tsquery(listing->search, part->closeness - 1);
        return is_of_works(part) ? filter_works(query, &filter, SQL(search_works),
                                                PARAMETERS(after, NUMBER(count), is_public, wanted, listed), error)
                                 : filter_slugs(query, &filter, SQL(search_slugs),
                                                PARAMETERS(after, NUMBER(count), wanted, listed), error);
    }
    List named = {(void *[]){(char *)listing->named.key}, 1};
    if (listing->search) {
        filter.ids = &named;
        filter.slug = listing->named.key;
    }
    return is_of_works(part)
               ? filter_works(query, &filter, statement_for_works(&filter), PARAMETERS(after, NUMBER(count), is_public),
                              error)
               : filter_slugs(query, &filter,
                              filter.since && !filter.slug ? SQL(page_of_changed_slugs) : SQL(page_of_slugs),
                              PARAMETERS(after, NUMBER(count)), error);
}

static bool is_full(const ListQuery *listing)
{
    return listing->hits.count == listing->page->limit;
}

static bool add_hits(ListQuery *listing, const ListSection *part, GError **error)
{
    Arena *arena = listing->arena;
    /* One more, since the record that was named may be among them, and has been listed. */
    g_autoptr(Rows) keys = read_keys(listing, part, listing->page->limit - listing->hits.count + 1, error);
    for (int row = 0; keys && row < rows_count(keys) && !is_full(listing); row++) {
        Hit *hit = ARENA_NEW(arena, Hit);
        *hit = (Hit){part->kind, arena_strdup(arena, rows_text(keys, row, 0)), part->match};
        if (is_of_works(part))
            listing->page->after = rows_number(keys, row, 0);
        else
            listing->page->after_text = hit->key;
        if (!part->by_words || g_strcmp0(hit->kind, listing->named.kind) || g_strcmp0(hit->key, listing->named.key))
            list_append(arena, &listing->hits, hit);
    }
    return keys != NULL;
}

static bool start_search(ListQuery *listing, const char *words, GError **error)
{
    listing->search = search_new(listing->arena, words, error);
    return listing->search && search_add_authors(listing->search, listing->query, error) &&
           query_find_if_any(listing->query, listing->arena, words, false, &listing->named, error);
}

json_t *query_listing(const Query *query, const char *words, const RecordFilter *filter, Arena *arena, Page *page,
                      GError **error)
{
    g_assert(page->limit > 0 && !filter->ids && !filter->slug);
    ListQuery listing = {query, filter, arena, page};
    if (words && !start_search(&listing, words, error))
        return NULL;
    const ListSection *parts = words ? PARTS_OF_SEARCH : PARTS_OF_ALL;
    for (const ListSection *part = parts; part->kind && !is_full(&listing); part++) {
        if (part - parts != page->part)
            continue;
        if (may_have_any(&listing, part) && !add_hits(&listing, part, error))
            return NULL;
        if (!is_full(&listing))
            page_turn(page);
    }
    page->ended = !is_full(&listing);
    return briefs_of(query, &listing.hits, error);
}
