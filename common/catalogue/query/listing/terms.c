#include "catalogue/query/listing/terms.h"

#include "catalogue/query/listing/search.h"

json_t *query_terms(const Query *query, const char *scheme, const char *words, Arena *arena, Page *page, GError **error)
{
    const Search *search = words ? search_new(arena, words, error) : NULL;
    if (words && !search)
        return NULL;
    const char *after = page->after_text ? page->after_text : "";
    const char *limit = NUMBER(page->limit);
    const char *is_public = BOOLEAN(query->is_public);
    g_autoptr(Rows) rows =
        search
            ? database_query(query->database, SQL(search_terms),
                             PARAMETERS(after, limit, scheme, is_public, words, search_tsquery(search, BY_WORD_STARTS)),
                             error)
            : database_query(query->database, SQL(page_of_terms), PARAMETERS(after, limit, scheme, is_public), error);
    if (!rows)
        return NULL;
    json_t *terms = json_array();
    for (int row = 0; row < rows_count(rows); row++) {
        json_array_append_new(terms, json_pack("{ssssss}", "id", rows_text(rows, row, 0), "scheme",
                                               rows_text(rows, row, 1), "label", rows_text(rows, row, 2)));
        page->after_text = arena_strdup(arena, rows_text(rows, row, 0));
    }
    page->ended = json_array_size(terms) < page->limit;
    return terms;
}
