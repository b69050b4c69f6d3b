#include "loaders/support/doi_claims.h"

#include "base/values/identifiers.h"

struct DoiClaims {
    Arena *arena;
    GHashTable *by_key;
    List all;
};

DoiClaims *doi_claims_new(void)
{
    DoiClaims *claims = g_new(DoiClaims, 1);
    *claims = (DoiClaims){arena_new(), g_hash_table_new(g_str_hash, g_str_equal)};
    return claims;
}

void doi_claims_free(DoiClaims *claims)
{
    if (!claims)
        return;
    g_hash_table_unref(claims->by_key);
    arena_free(claims->arena);
    g_free(claims);
}

DoiClaim *doi_claims_find(const DoiClaims *claims, const char *doi)
{
    g_autofree char *key = doi_key(doi);
    return g_hash_table_lookup(claims->by_key, key);
}

DoiClaim *doi_claims_add(DoiClaims *claims, const char *doi, const void *claimant, Place place)
{
    g_assert(doi && claimant);
    DoiClaim *first = doi_claims_find(claims, doi);
    if (first)
        return first;
    DoiClaim *claim = ARENA_NEW(claims->arena, DoiClaim);
    *claim = (DoiClaim){arena_take(claims->arena, doi_key(doi)), claimant, place};
    g_hash_table_insert(claims->by_key, (char *)claim->key, claim);
    list_append(claims->arena, &claims->all, claim);
    return NULL;
}

const List *doi_claims_all(const DoiClaims *claims)
{
    return &claims->all;
}

static bool note_holder(const Rows *row, void *data)
{
    const DoiClaims *claims = data;
    DoiClaim *claim = g_hash_table_lookup(claims->by_key, rows_text(row, 0, 0));
    claim->holder_source_key = arena_strdup(claims->arena, rows_text(row, 0, 1));
    claim->holder = arena_strdup(claims->arena, rows_text(row, 0, 2));
    return true;
}

bool doi_claims_find_holders(DoiClaims *claims, Database *database, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    List keys = {0};
    LIST_EACH (const DoiClaim, claim, &claims->all)
        list_append(scratch, &keys, claim->key);
    g_autofree char *array = database_array(&keys);
    return keys.count == 0 || database_each(database, SQL(doi_holders), PARAMETERS(array), note_holder, claims, error);
}
