#include "loaders/bepress/dois.h"

typedef struct {
    const Document *winner; /* NULL where a record outside the ticket keeps it */
    const char *holder;     /* what `show` finds the winner or that record by */
} Claim;

static const char *doi_key(Arena *arena, const char *doi)
{
    return arena_take(arena, g_ascii_strdown(doi, -1));
}

static bool has_lower_context_key(const Document *a, const Document *b)
{
    return a->context_key != 0 && (b->context_key == 0 || a->context_key < b->context_key);
}

static bool heed_holders(const DocumentSet *set, Database *database, Arena *arena, GHashTable *claims, const List *dois,
                         GError **error)
{
    g_autofree char *array = database_array(dois);
    g_autoptr(Rows) rows = database_query(database, SQL(bepress_doi_holders), PARAMETERS(array), error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++) {
        const char *doi = rows_text(rows, row, 0);
        const char *source_key = rows_text(rows, row, 1);
        Document *holder = source_key ? g_hash_table_lookup(set->by_source_key, source_key) : NULL;
        Claim *claim = g_hash_table_lookup(claims, doi);
        if (!holder)
            *claim = (Claim){NULL, arena_strdup(arena, rows_text(rows, row, 2))};
        else if (holder->doi && g_ascii_strcasecmp(holder->doi, doi) == 0)
            *claim = (Claim){holder, holder->placement.path};
        else
            holder->releases_doi = true;
    }
    return true;
}

bool dois_assign(const DocumentSet *set, Database *database, Problems *problems, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) claims = g_hash_table_new(g_str_hash, g_str_equal);
    List dois = {0};
    LIST_EACH (Document, document, &set->documents) {
        document->loses_doi = document->releases_doi = false;
        if (!document->doi)
            continue;
        const char *key = doi_key(arena, document->doi);
        Claim *claim = g_hash_table_lookup(claims, key);
        if (!claim) {
            claim = ARENA_NEW(arena, Claim);
            g_hash_table_insert(claims, (void *)key, claim);
            list_append(arena, &dois, key);
        }
        if (!claim->winner || has_lower_context_key(document, claim->winner))
            *claim = (Claim){document, document->placement.path};
    }
    if (database && dois.count > 0 && !heed_holders(set, database, arena, claims, &dois, error))
        return false;

    LIST_EACH (Document, document, &set->documents) {
        const Claim *claim = document->doi ? g_hash_table_lookup(claims, doi_key(arena, document->doi)) : NULL;
        document->loses_doi = claim && claim->winner != document;
        if (document->loses_doi)
            problems_warning(problems, PROBLEM_DUPLICATE_IDENTIFIER,
                             (Place){.file = document->place.file, .line = document->doi_line},
                             "The DOI %s belongs to %s, so here it is kept as an ordinary field.", document->doi,
                             claim->holder);
    }
    return true;
}
