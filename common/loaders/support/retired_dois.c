#include "loaders/support/retired_dois.h"

#include "base/values/identifiers.h"

struct RetiredDois {
    Arena *arena;
    List keys;        /* in the option's order */
    GHashTable *used; /* by key: whether it was let go */
};

RetiredDois *retired_dois_read(const Job *job)
{
    RetiredDois *retired = g_new(RetiredDois, 1);
    *retired = (RetiredDois){arena_new(), .used = g_hash_table_new(g_str_hash, g_str_equal)};
    size_t index = 0;
    const json_t *entry = NULL;
    json_array_foreach (json_object_get(job->options, "retire_dois"), index, entry) {
        const char *fault = NULL;
        const char *doi = doi_parse(retired->arena, json_string_value(entry), &fault);
        char *key = doi ? arena_take(retired->arena, doi_key(doi)) : NULL;
        if (!key)
            problems_error(job->problems, PROBLEM_INVALID_VALUE, NOWHERE, "The DOI \"%s\" in retire_dois %s.",
                           json_string_value(entry), fault);
        else if (g_hash_table_insert(retired->used, key, NULL))
            list_append(retired->arena, &retired->keys, key);
    }
    return retired;
}

void retired_dois_free(RetiredDois *retired)
{
    if (!retired)
        return;
    g_hash_table_unref(retired->used);
    arena_free(retired->arena);
    g_free(retired);
}

bool retired_dois_use(RetiredDois *retired, const char *doi)
{
    g_autofree char *wanted = doi_key(doi);
    gpointer key = NULL;
    if (!g_hash_table_lookup_extended(retired->used, wanted, &key, NULL))
        return false;
    g_hash_table_insert(retired->used, key, key);
    return true;
}

void retired_dois_warn_of_unused(const RetiredDois *retired, Problems *problems, const char *hint)
{
    LIST_EACH (const char, doi, &retired->keys) {
        if (g_hash_table_lookup(retired->used, doi))
            continue;
        problems_warning(problems, PROBLEM_INVALID_VALUE, NOWHERE, "The DOI %s was not retired.", doi);
        problems_hint(problems, "%s", hint);
    }
}
