#include "loaders/bepress/moves.h"

#include <string.h>

static void note_move(DocumentSet *set, Document *document, const char *former_key)
{
    const char *host = former_key + strlen(CONTEXT_KEY_PREFIX);
    document->former_key = arena_strdup(set->arena, former_key);
    document->former_host = arena_strndup(set->arena, host, strcspn(host, "/"));
    g_hash_table_insert(set->by_former_key, (void *)document->former_key, document);
}

static void warn_of_moves(const DocumentSet *set, Problems *problems)
{
    g_autoptr(GHashTable) told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    LIST_EACH (const Document, document, &set->documents) {
        const char *host = document->host ? document->host : "";
        if (document->former_key && g_hash_table_add(told, g_strconcat(document->former_host, "/", host, NULL)))
            problems_warning(problems, PROBLEM_SITE_RENAMED, document->place,
                             "The catalogue has %s from the site \"%s\". It is taken to be this document of \"%s\", as "
                             "is each other with the same path and context-key.",
                             document->placement.path, document->former_host, host);
    }
}

bool moves_find(DocumentSet *set, Database *database, Problems *problems, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List keys = {0};
    List paths = {0};
    g_hash_table_remove_all(set->by_former_key);
    LIST_EACH (Document, document, &set->documents) {
        document->former_key = document->former_host = NULL;
        if (!g_str_has_prefix(document->source_key, CONTEXT_KEY_PREFIX))
            continue;
        list_append(arena, &keys, document->source_key);
        list_append(arena, &paths, document->placement.path);
    }
    g_autofree char *key_array = database_array(&keys);
    g_autofree char *path_array = database_array(&paths);
    g_autoptr(Rows) rows =
        database_query(database, SQL(bepress_moved_documents), PARAMETERS(key_array, path_array), error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++)
        if (!document_set_find(set, rows_text(rows, row, 1)))
            note_move(set, document_set_find(set, rows_text(rows, row, 0)), rows_text(rows, row, 1));
    warn_of_moves(set, problems);
    return true;
}
